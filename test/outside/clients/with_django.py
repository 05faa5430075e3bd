import io
import os
import unittest
from datetime import datetime, timedelta, timezone
from urllib.parse import urlparse

import django
from django.conf import settings
from django.core.management import call_command
from django.db import IntegrityError, connection, models, transaction
from django.db.models.functions import TruncMonth

url = urlparse(os.environ["DATABASE_URL"])
address = {"HOST": url.hostname, "PORT": url.port, "USER": url.username, "NAME": url.path[1:]}
settings.configure(
    DATABASES={"default": {"ENGINE": "django.db.backends.postgresql", **address}},
    INSTALLED_APPS=[f"django.contrib.{app}" for app in ("auth", "contenttypes", "sessions", "sites", "redirects")],
    TIME_ZONE="Europe/Paris",
    USE_TZ=True,
)
django.setup()

from django.contrib.auth.models import Group, User  # Models can be imported only once Django is set up.


class Django(unittest.TestCase):
    def setUp(self):
        call_command("migrate", verbosity=0)

    def test_introspection_and_migrating_back(self):
        output = io.StringIO()
        call_command("inspectdb", "auth_permission", stdout=output)
        self.assertIn("codename = models.CharField(max_length=100)", output.getvalue())
        self.assertIn("content_type = models.ForeignKey('DjangoContentType'", output.getvalue())
        self.assertIn("unique_together = (('content_type', 'codename'),)", output.getvalue())
        call_command("migrate", "contenttypes", "zero", verbosity=0)
        self.assertNotIn("auth_user", connection.introspection.table_names())

    def test_queries(self):
        joined = datetime(2024, 1, 31, 23, 30, tzinfo=timezone.utc)
        users = User.objects.bulk_create(User(username=f"u{n}", date_joined=joined - timedelta(n)) for n in range(3))
        Group.objects.create(name="staff").user_set.add(*users[:2])
        for user in users:
            user.email = f"{user.username}@example.com"
        User.objects.bulk_update(users, ["email"])
        months = User.objects.filter(email__iendswith="@EXAMPLE.com").values(month=TruncMonth("date_joined"))
        months = months.annotate(n=models.Count("id"), staff=models.Count("groups")).order_by("month")
        self.assertEqual([(m["month"].month, m["n"], m["staff"]) for m in months.iterator()], [(1, 2, 1), (2, 1, 1)])
        with self.assertRaises(IntegrityError), transaction.atomic():
            User.groups.through.objects.create(user_id=999, group_id=999)
            self.assertEqual(User.groups.through.objects.count(), 3)  # The keys are checked at the commit.
        call_command("flush", interactive=False, verbosity=0)
        self.assertEqual(User.objects.create(username="first").id, 1)


unittest.main()
