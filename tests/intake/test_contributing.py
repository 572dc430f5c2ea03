from django.core.files.uploadedfile import SimpleUploadedFile

from fudeato.jobs.broker import app
from fudeato.library.models import Document


def test_members_upload_scans_once_an_admin_allows_it(client, collection, page, owner, volunteer, outsider, researcher):
    address, scan = f"/collections/{collection.pk}/contribute/", page.original.read()

    def send(user, **data):
        client.force_login(user)
        return client.post(address, data)

    def upload(user, name="mine.png"):
        files = [SimpleUploadedFile(name, scan), SimpleUploadedFile("broken.jpg", b"no picture")]
        return send(user, title="Our deed", files=files)

    assert upload(volunteer).status_code == 403
    send(owner, allow="yes")
    refused = upload(outsider), upload(researcher), send(volunteer, allow="no")
    assert [answer.status_code for answer in refused] == [403] * 3
    assert "not a picture or a PDF" in upload(volunteer, "text.xml").text
    assert upload(volunteer).status_code == 302
    app.tasks["intake.import"].run(collection.imports.get().job_id)
    assert [each.name for each in Document.objects.get(title="Our deed").pages.all()] == ["mine.png"]
    assert "broken.jpg: " in client.get(address).text
    assert address in client.get(collection.get_absolute_url()).text
