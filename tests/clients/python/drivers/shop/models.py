from django.db import models
from pgvector.django import HnswIndex, VectorField


class Category(models.Model):
    name = models.CharField(max_length=20, unique=True)


class Item(models.Model):
    category = models.ForeignKey(Category, on_delete=models.CASCADE)
    details = models.JSONField(default=dict)
    created = models.DateTimeField(auto_now_add=True)
    embedding = VectorField(dimensions=3)

    class Meta:
        indexes = (HnswIndex(name="items_embedding_idx", fields=["embedding"], opclasses=["vector_l2_ops"]),)
