"""Times the upgrade of a site of version 1.0 with simulated glyphs: python -m benchmarks.migrating [--glyphs N]

One page in three has ruby, in lines of its own, beside a third of its characters.
`--kill` ends a first attempt halfway.
"""

import benchmarks.simulated_site  # noqa: F401  # isort: skip

import argparse
import subprocess
import time

from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader

from benchmarks import simulated_corpus as corpus
from fudeato.accounts.models import User
from fudeato.hosting.embedded import database_running
from fudeato.library.models import Collection
from tests.support.processes import FUDEATO, wait_for

RELEASED = ("transcription", "0001_initial")
ADD_RUBY = """
    WITH lines AS (
        INSERT INTO transcription_line (id, page_id, position)
        SELECT md5(id::text)::uuid, page_id, position + 0.5 FROM transcription_line WHERE mod(page_id, 3) = 0
    )
    INSERT INTO transcription_glyph SELECT (jsonb_populate_record(glyph, jsonb_build_object(
        'id', md5(id::text), 'line_id', md5(line_id::text), 'role', 'ruby', 'text', 'か',
        'x', x + 74, 'y', y + 20, 'width', 28, 'height', 28
    ))).* FROM transcription_glyph glyph WHERE mod(page_id, 3) = 0 AND mod(position::int, 3) = 0
"""
CONTENT = "SELECT count(*), sum(hashtext(id || text || state || x || ' ' || y)::bigint) FROM transcription_glyph"


def fill(glyphs):
    for app in (RELEASED, ("library",), ("accounts",)):
        call_command("migrate", *app, verbosity=0)
    models = MigrationLoader(connection).project_state(RELEASED).apps
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica; SET LOCAL maintenance_work_mem = '512MB'")
        collection = Collection.objects.create(name="Simulated")
        people = [User.objects.create(username=f"simulated-{number}").pk for number in (1, 2)]
        pages = corpus.add_pages(collection, glyphs * 30 // 33 // corpus.GLYPHS_A_PAGE + 1)
        states = [corpus.STATES[index % len(corpus.STATES)] for index in range(len(pages))]
        line, glyph, progress = (models.get_model("transcription", name) for name in ("Line", "Glyph", "PageProgress"))
        with corpus.indexed_afterwards(cursor, glyph):
            corpus.add_texts(cursor, pages, corpus.simulated_texts(len(pages)), states)
            corpus.add_lines(cursor, line)
            corpus.add_glyphs(cursor, glyph, collection, *people)
            cursor.execute(ADD_RUBY)
        progress.objects.bulk_create(progress(page_id=page, collection_id=collection.pk) for page in pages)
    connection.cursor().execute("VACUUM ANALYZE")


def one_row(query):
    return connection.cursor().execute(query).fetchone()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--glyphs", type=int, default=5_000_000)
    parser.add_argument("--kill", action="store_true")
    args = parser.parse_args()
    with database_running():
        fill(args.glyphs)
        before, start = one_row(CONTENT), time.perf_counter()
        if args.kill:
            attempt = subprocess.Popen([*FUDEATO, "migrate"])
            wait_for(lambda: one_row("SELECT to_regclass('transcription_region')")[0])
            half = one_row("SELECT count(*) / 2 FROM library_page")[0]
            wait_for(lambda: one_row("SELECT count(*) FROM transcription_region")[0] >= half, 3600)
            attempt.kill()
            assert attempt.wait() == -9
        subprocess.run([*FUDEATO, "migrate"], check=True)
        seconds = time.perf_counter() - start
        assert one_row(CONTENT) == before
        ruby, loose = one_row(
            "SELECT count(*), count(*) FILTER (WHERE spans = '[]') FROM transcription_glyph WHERE role = 'ruby'"
        )
        print(f"{before[0]:,} glyphs in {seconds:.0f} s. Of {ruby:,} ruby glyphs, {loose} have no span.")


if __name__ == "__main__":
    main()
