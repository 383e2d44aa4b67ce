import io
import os
import uuid
from urllib.parse import urlsplit

import django
import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.db.models import Count
from django.db.models.functions import TruncYear
from items import IDS, INDEX_SCAN, TARGET
from pgvector.django import L2Distance


@pytest.fixture(scope="module")
def shop():
    """Runs the migrations, Django's own among them, in a database that Django makes."""
    server = urlsplit(os.environ["DATABASE_URL"])
    database = {"HOST": server.hostname, "PORT": server.port, "USER": server.username, "PASSWORD": server.password or ""}
    settings.configure(
        DATABASES={"default": {"ENGINE": "django.db.backends.postgresql", "NAME": uuid.uuid4().hex, **database}},
        INSTALLED_APPS=["django.contrib.contenttypes", "django.contrib.auth", "django.contrib.postgres", "shop"],
        DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
        TIME_ZONE="Europe/Berlin",
    )
    django.setup()
    connection.creation.create_test_db(verbosity=0)
    from shop import models

    yield models
    call_command("flush", interactive=False, verbosity=0)
    call_command("migrate", "shop", "zero", verbosity=0)
    connection.creation.destroy_test_db(verbosity=0)


def test_life_of_a_table(shop):
    kinds = [shop.Category.objects.create(name=f"kind {i}") for i in range(3)]
    items = shop.Item.objects.bulk_create(
        shop.Item(category=kinds[i % 3], details={"odd": i % 2 == 1}, embedding=[i, 0, 1]) for i in IDS
    )
    assert [item.id for item in items] == list(IDS)

    search = shop.Item.objects.order_by(L2Distance("embedding", TARGET)).values_list("id", flat=True)
    assert list(search[:3]) == [10, 11, 9]
    assert INDEX_SCAN in search[:3].explain()
    assert list(search.filter(category__name__iendswith="D 0")[:3]) == [9, 12, 6]
    assert list(search.filter(details__odd=True)[:3]) == [11, 9, 13]
    assert list(search.filter(details__contains={"odd": False})[:3]) == [10, 12, 8]
    years = shop.Item.objects.values(year=TruncYear("created")).annotate(count=Count("id"))
    assert sum(year["count"] for year in years) == len(IDS)

    items[199].embedding = TARGET
    shop.Item.objects.bulk_update([items[199]], ["embedding"])
    assert kinds[1].delete()[0] == 101
    assert list(search[:3]) == [200, 11, 9]
    assert len(list(shop.Item.objects.iterator(chunk_size=64))) == 200


def test_foreign_keys_are_checked_at_commit(shop):
    with transaction.atomic():
        shop.Item.objects.create(id=1000, category_id=1000, embedding=[1000, 0, 1])
        shop.Category.objects.create(id=1000, name="late")
    shop.Category.objects.filter(id=1000).delete()
    with pytest.raises(IntegrityError), transaction.atomic():
        shop.Item.objects.create(id=1000, category_id=1000, embedding=[1000, 0, 1])


def test_introspection(shop):
    output = io.StringIO()
    call_command("inspectdb", "shop_category", "shop_item", stdout=output)
    assert "name = models.CharField(unique=True, max_length=20)" in output.getvalue()
    assert "category = models.ForeignKey(ShopCategory" in output.getvalue()
