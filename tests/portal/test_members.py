from django.urls import reverse
from django.utils import timezone

from fudeato.library.access import Right, can
from fudeato.library.models import Invitation


def change(client, collection, user, **fields):
    return client.post(reverse("portal:change_member", args=[collection.pk, user.pk]), fields, follow=True)


def test_an_invitation_opens_a_private_collection(client, collection, owner, outsider):
    collection.visibility = "private"
    collection.save()
    client.force_login(owner)
    client.post(reverse("portal:invite", args=[collection.pk]), {"role": "curator"})
    link = Invitation.objects.get().get_absolute_url()
    assert link in client.get(reverse("portal:members", args=[collection.pk])).text
    client.force_login(outsider)
    client.get(link)
    assert not can(outsider, Right.READ, collection)
    client.post(link)
    assert can(outsider, Right.CURATE, collection)


def test_an_expired_invitation_does_nothing(client, collection, outsider):
    client.force_login(outsider)
    answer = client.post(collection.invitations.create(expires_at=timezone.now()).get_absolute_url())
    assert "expired" in answer.text
    assert not outsider.memberships.exists()


def test_an_invitation_neither_lowers_a_role_nor_lifts_a_block(client, collection, owner, volunteer):
    link = collection.invitations.create(role="volunteer").get_absolute_url()
    client.force_login(owner)
    client.post(link)
    assert can(owner, Right.ADMINISTER, collection)
    change(client, collection, volunteer, role="volunteer", blocked="on")
    client.force_login(volunteer)
    assert "You were blocked" in client.post(link).text
    assert not can(volunteer, Right.TRANSCRIBE, collection)


def test_someone_without_a_role_can_be_blocked_from_a_public_collection(client, collection, owner, outsider):
    client.force_login(owner)
    change(client, collection, outsider, role="volunteer", blocked="on")
    assert not can(outsider, Right.TRANSCRIBE, collection)


def test_an_admin_cannot_lock_themselves_out(client, collection, owner):
    client.force_login(owner)
    assert "your own role" in change(client, collection, owner, action="remove").text
    assert can(owner, Right.ADMINISTER, collection)
