import boto3
import pytest
from moto.server import ThreadedMotoServer

from tests.support.processes import free_port


@pytest.fixture
def bucket():
    """A bucket on a local S3 server, and the environment that makes a site use it."""
    server = ThreadedMotoServer("127.0.0.1", free_port(), verbose=False)
    server.start()
    endpoint = "http://{}:{}".format(*server.get_host_and_port())
    keys = {"aws_access_key_id": "test", "aws_secret_access_key": "test"}
    made = boto3.resource("s3", endpoint_url=endpoint, region_name="us-east-1", **keys).create_bucket(Bucket="pages")
    environment = {"FUDEATO_S3_BUCKET": "pages", "FUDEATO_S3_ENDPOINT": endpoint, "AWS_DEFAULT_REGION": "us-east-1"}
    # With keys given, boto3 has no reason to ask a cloud's metadata service for some; this makes sure.
    environment["AWS_EC2_METADATA_DISABLED"] = "true"
    yield made, environment | {name.upper(): value for name, value in keys.items()}
    made.objects.delete()
    server.stop()
