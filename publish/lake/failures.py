"""What a disk or a bucket refused, as one message with the way out."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from model.errors import InputError

_IN_USE = "close any program that has it open, and check that you may write there"
_NO_ROOM = "free some space there"
_DISK_ADVICE: dict[int | None, str] = {
    errno.EACCES: _IN_USE,
    errno.EPERM: _IN_USE,
    errno.EBUSY: _IN_USE,
    errno.ENOSPC: _NO_ROOM,
    errno.EDQUOT: _NO_ROOM,
    errno.EROFS: "choose a place that you may write to",
}


def disk_message(error: OSError, place: str | None = None) -> str:
    """An error that names no file, and has no `place`, is taken to explain itself."""
    if not (place := error.filename or place):
        return str(error)
    advice = _DISK_ADVICE.get(error.errno, "check the path, and that its drive is connected")
    return f"{place}: {error.strerror or error}; {advice}"


@contextmanager
def on_disk(root: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        failure = type(error)(f"the lake cannot be used: {disk_message(error, root)}")
        failure.errno = error.errno
        raise failure from error


@contextmanager
def in_bucket(url: str) -> Iterator[None]:
    """Failures become `OSError`, which stops a run so that it can resume, and fails no case."""
    from botocore import exceptions as aws

    try:
        yield
    except aws.ParamValidationError as error:
        raise InputError(f"{url}: is no bucket's name; write s3://bucket/prefix") from error
    except (aws.NoCredentialsError, aws.PartialCredentialsError, aws.ProfileNotFound) as error:
        raise OSError(
            f"{url}: there are no AWS credentials ({error}); set AWS_ACCESS_KEY_ID and "
            "AWS_SECRET_ACCESS_KEY, or set AWS_PROFILE to a profile that has them"
        ) from error
    # Four libraries lie between here and the bucket, and each has errors of its own.
    except Exception as error:
        if is_missing_bucket(error):
            raise InputError(
                f"{url}: there is no such bucket; correct --lake, or create it"
            ) from error
        if isinstance(error, FileNotFoundError):
            raise FileNotFoundError(
                f"{url}: lacks a file ({error}); run the study again"
            ) from error
        advice = "check AWS_ENDPOINT_URL, and that the network and the service are up"
        if isinstance(error, PermissionError):
            advice = "check that the AWS credentials are current, and may read and write there"
        elif isinstance(error, aws.SSLError) or "CERTIFICATE_VERIFY_FAILED" in str(error):
            advice = "set AWS_CA_BUNDLE to a PEM file of the certificate's issuer"
        raise OSError(f"{url}: {str(error) or type(error).__name__}; {advice}") from error


def is_missing_bucket(error: Exception) -> bool:
    """s3fs raises the same error for a missing bucket as for a missing key."""
    answer = getattr(error.__cause__, "response", None)
    return isinstance(answer, dict) and answer.get("Error", {}).get("Code") == "NoSuchBucket"
