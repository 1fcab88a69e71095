"""Telling a retry from another request under the same key."""

import json
from dataclasses import dataclass
from hashlib import sha256

from freshlot.formats.charsets import charset_name, declared_charset
from freshlot.formats.multipart import without_boundary
from freshlot.formats.tables.reader import is_table
from freshlot.runs.run import Submission


@dataclass(frozen=True)
class Idempotency:
    """A caller's key for a submission, with a digest of all that decides its answer."""

    key: str
    digest: str
    first_release_digest: str
    """As release 0.1 stored it, blind to the content type. It is never equal to a `digest`."""

    @classmethod
    def of(cls, key: str, submission: Submission) -> "Idempotency":
        body, content_type = submission.body, submission.content_type
        digest = sha256(without_boundary(body, content_type))
        digest.update(json.dumps([submission.model, submission.operation]).encode())
        digest.update(json.dumps(submission.options, sort_keys=True).encode())
        first_release_digest = digest.hexdigest()
        # What the content type decides, and not its spelling, which another client may change.
        reading = [is_table(body, content_type), charset_name(body, declared_charset(content_type))]
        digest.update(json.dumps(reading).encode())
        return cls(key, digest.hexdigest(), first_release_digest)

    def matches(self, stored_digest: str) -> bool:
        return stored_digest in (self.digest, self.first_release_digest)
