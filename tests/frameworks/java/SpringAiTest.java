import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.pgvector.PgVectorStore;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Spring AI's vector store makes and validates its table, and stores, searches and deletes documents. */
public class SpringAiTest {
    public static void main(String[] args) {
        URI server = URI.create(System.getenv("DATABASE_URL"));
        String url = "jdbc:postgresql://" + server.getHost() + ":" + server.getPort() + server.getPath() + "?user=" + server.getUserInfo();
        var builder = PgVectorStore.builder(new JdbcTemplate(new DriverManagerDataSource(url)), new Model())
            .dimensions(3)
            .distanceType(PgVectorStore.PgDistanceType.COSINE_DISTANCE)
            .initializeSchema(true);
        builder.build().afterPropertiesSet();
        PgVectorStore store = builder.vectorTableValidationsEnabled(true).build();
        store.afterPropertiesSet();

        store.add(IntStream.rangeClosed(1, 50).mapToObj(id -> new Document("" + id, Map.of("odd", id % 2))).toList());
        expect(store, "odd >= 0", "10", "11", "9");
        expect(store, "odd == 1", "11", "9", "13");
        store.delete("odd == 1");
        expect(store, "odd >= 0", "10", "12", "8");
    }

    static void expect(PgVectorStore store, String filter, String... want) {
        SearchRequest search = SearchRequest.builder().query("10.25").topK(3).filterExpression(filter).build();
        List<String> got = store.similaritySearch(search).stream().map(Document::getText).toList();
        if (!got.equals(List.of(want))) {
            throw new AssertionError(filter + ": got " + got + ", want " + List.of(want));
        }
    }

    /** Embeds numbers on a circle, so that near ones are near under cosine distance. */
    static class Model implements EmbeddingModel {
        public float[] embed(Document document) {
            return embed(document.getText());
        }

        public EmbeddingResponse call(EmbeddingRequest request) {
            return new EmbeddingResponse(request.getInstructions().stream().map(text -> {
                double angle = Double.parseDouble(text) / 50;
                return new Embedding(new float[] {(float) Math.cos(angle), (float) Math.sin(angle), 0}, 0);
            }).toList());
        }
    }
}
