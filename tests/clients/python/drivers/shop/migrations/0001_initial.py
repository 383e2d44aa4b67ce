from django.db import migrations, models
from pgvector.django import HnswIndex, VectorExtension, VectorField


class Migration(migrations.Migration):
    operations = (
        VectorExtension(),
        migrations.CreateModel(
            "Category",
            [("id", models.BigAutoField(primary_key=True)), ("name", models.CharField(max_length=10, unique=True))],
        ),
        migrations.CreateModel(
            "Item",
            [
                ("id", models.BigAutoField(primary_key=True)),
                ("category", models.ForeignKey("Category", on_delete=models.CASCADE)),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("vector", VectorField(dimensions=3)),
            ],
        ),
        migrations.AlterField("Category", "name", models.CharField(max_length=20, unique=True)),
        migrations.AddField("Item", "details", models.JSONField(default=dict)),
        migrations.RenameField("Item", "vector", "embedding"),
        migrations.AddIndex("Item", HnswIndex(name="items_embedding_idx", fields=["embedding"], opclasses=["vector_l2_ops"])),
    )
