import re

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Message
from django.urls import reverse

from fudeato.accounts.first_admin import first_admin_path
from fudeato.accounts.models import Token, User
from fudeato.accounts.tokens import create_token
from fudeato.cache import BrokerCache
from fudeato.library.iiif import image_path
from tests.support.factories import PASSWORD, can_sign_in, make_user
from tests.support.processes import free_port

pytestmark = pytest.mark.usefixtures("database")

NEW_PASSWORD = "first frost on the bridge"


def sign_up(client, username, path="/accounts/signup/"):
    return client.post(path, {"username": username, "password1": PASSWORD})


def sign_in(client, user, password=PASSWORD):
    return client.post("/accounts/login/", {"login": user.username, "password": password})


def reset_through(client, link):
    form_address = client.get(link)["Location"]
    client.post(form_address, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD})


def test_the_first_admin_link_works_once(client):
    link = first_admin_path()
    assert client.get("/setup/guess/").status_code == 404
    assert sign_up(client, "first", link).status_code == 302
    client.logout()
    assert sign_up(client, "second", link).status_code == 404
    assert [(user.username, user.is_superuser) for user in User.objects.all()] == [("first", True)]
    assert first_admin_path() is None


def test_signing_up_needs_no_mail_and_makes_no_admin(client):
    assert sign_up(client, "花子").status_code == 302
    assert not User.objects.get(username="花子").is_superuser
    assert "花子" in client.get("/").text


def test_guessing_passwords_is_throttled(client, volunteer):
    can_sign_in(volunteer)
    for _ in range(6):
        sign_in(client, volunteer, "wrong")
    assert "Too many failed" in sign_in(client, volunteer).text


def test_signing_up_is_throttled(client):
    assert [sign_up(client, "").status_code for _ in range(25)][-1] == 429


def test_the_cache_goes_on_without_the_broker(tmp_path):
    cache = BrokerCache(f"unix://{tmp_path}/nothing", {})
    cache.set("attempts", 1)
    assert cache.incr("attempts") == 2


def test_a_password_is_reset_by_mail(client, settings):
    user, inbox = can_sign_in(make_user(email="a@example.org")), []
    handler = type("Inbox", (Message,), {"handle_message": lambda self, message: inbox.append(message)})()
    server = Controller(handler, hostname="127.0.0.1", port=free_port(), ready_timeout=60)
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.SENDS_MAIL, settings.EMAIL_HOST, settings.EMAIL_PORT = True, server.hostname, server.port
    server.start()
    try:
        client.post("/accounts/password/reset/", {"email": "a@example.org"})
    finally:
        server.stop()
    reset_through(client, re.search(r"/accounts/password/reset/key/\S+", inbox[0].get_payload(decode=True).decode())[0])
    assert sign_in(client, user, NEW_PASSWORD).status_code == 302


def test_without_mail_an_admin_gives_a_link(client, site_admin, volunteer):
    assert "Ask an admin" in client.get("/accounts/password/reset/").text
    client.force_login(site_admin)
    answer = client.post(reverse("portal:change_person", args=[volunteer.pk]), {"action": "reset"}, follow=True)
    client.logout()
    reset_through(client, re.search(r"/accounts/password/reset/key/[\w-]+/", answer.text)[0])
    assert sign_in(client, volunteer, NEW_PASSWORD).status_code == 302


def test_a_token_is_shown_once_stored_as_a_hash_and_revoked(client, collection, page, researcher):
    collection.visibility = "private"
    collection.save()
    client.force_login(researcher)
    secret = re.search(r"fdt_[\w-]+", client.post("/accounts/tokens/", {"name": "n", "scopes": "read"}).text)[0]
    assert secret not in client.get("/accounts/tokens/").text + str(Token.objects.values().get())
    program = type(client)(headers={"Authorization": f"Bearer {secret}"})
    assert program.get(image_path(page.pk)).status_code == 200
    client.post(reverse("accounts:revoke_token", args=[Token.objects.get().pk]))
    assert program.get(image_path(page.pk)).status_code == 401


def test_a_blocked_account_loses_its_session_and_tokens(client, site_admin, volunteer, page):
    secret, theirs = create_token(volunteer, "n"), type(client)()
    theirs.force_login(volunteer)
    client.force_login(site_admin)
    client.post(reverse("portal:change_person", args=[volunteer.pk]), {"blocked": "on"})
    assert theirs.get("/accounts/settings/").status_code == 302
    assert theirs.get(image_path(page.pk), headers={"Authorization": f"Bearer {secret}"}).status_code == 401


def test_deleting_an_account_erases_who_it_was(client):
    user = can_sign_in(make_user("hanako", email="hanako@example.org", display_name="Hanako", credit_by_name=True))
    create_token(user, "n")
    client.force_login(user)
    assert "not your password" in client.post("/accounts/delete/", {"password": "wrong"}).text
    client.post("/accounts/delete/", {"password": PASSWORD})
    user.refresh_from_db()
    assert "hanako" not in str(User.objects.values().get()).lower()
    assert (user.public_name, user.is_active, user.credit_by_name) == ("Former volunteer", False, False)
    assert not Token.objects.exists()


def test_the_only_admin_cannot_leave(client, site_admin):
    client.force_login(can_sign_in(site_admin))
    assert "only site admin" in client.post("/accounts/delete/", {"password": PASSWORD}).text


def test_all_boxes_of_the_account_form_can_be_unticked(client, volunteer):
    client.force_login(volunteer)
    client.post("/accounts/settings/", {})
    volunteer.refresh_from_db()
    assert not volunteer.on_leaderboard
