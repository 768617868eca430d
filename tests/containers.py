"""Mails, mailboxes and archives, as bytes."""

import io
import zipfile
from email.message import EmailMessage

SENDER, RECIPIENT = "Chandlery <orders@chandlery.example>", "Harbour Office <office@quay.example>"


def mail(subject, body, files=(), sender=SENDER, to=RECIPIENT):
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = sender, to, subject
    message["Date"] = "Mon, 13 Jan 2025 09:30:00 +0000"
    message.set_content(body)
    for name, data in dict(files).items():
        message.add_attachment(data, "application", "octet-stream", filename=name)
        message.set_boundary("test")
    return message.as_bytes()


def mailbox(*mails):
    return b"".join(b"From a@b.example Mon Jan 13 09:30:00 2025\n" + each + b"\n" for each in mails)


def archive(files):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as file:
        for name, data in files.items():
            file.writestr(zipfile.ZipInfo(name, (2021, 3, 4, 5, 6, 8)), data)
    return out.getvalue()
