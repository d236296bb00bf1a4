import shutil
import subprocess

import pytest
from sphinx.errors import ConfigError

from book.tools.extension.repository import locate

ADDRESS = "https://github.com/owner/name"
WORKFLOW = {"GITHUB_REPOSITORY": "owner/name", "GITHUB_REF_NAME": "trunk"}


@pytest.fixture
def clone(tmp_path):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    subprocess.run(["git", "init", "-q", "-b", "draft", tmp_path], check=True)
    return tmp_path


@pytest.mark.parametrize(
    ("environment", "expected"),
    [
        ({}, None),
        ({"BOOK_REPOSITORY": ADDRESS}, (ADDRESS, "main")),
        ({"BOOK_REPOSITORY": f"{ADDRESS}/tree/release/v1/", **WORKFLOW}, (ADDRESS, "release/v1")),
        ({"BOOK_REPOSITORY": "https://gitlab.com/a/b/-/tree/c"}, ("https://gitlab.com/a/b", "c")),
        ({"BOOK_REPOSITORY": "", **WORKFLOW}, (ADDRESS, "trunk")),
        ({"BOOK_REPOSITORY": "none", **WORKFLOW}, None),
    ],
)
def test_the_setting_comes_before_the_workflow(clone, environment, expected):
    assert locate(environment, clone) == expected


@pytest.mark.parametrize(
    ("remote", "expected"),
    [
        (f"{ADDRESS}.git", (ADDRESS, "draft")),
        ("git@github.com:owner/name.git", (ADDRESS, "draft")),
        ("ssh://git@github.com:22/owner/name", (ADDRESS, "draft")),
        ("https://user:password@github.com/owner/name", (ADDRESS, "draft")),
        ("../another/folder", None),
        ("https://git.example.org/owner/name", None),
    ],
)
def test_only_a_public_remote_gives_an_address(clone, remote, expected):
    subprocess.run(["git", "remote", "add", "origin", remote], cwd=clone, check=True)
    assert locate({}, clone) == expected


def test_a_mistyped_setting_says_what_is_wanted(clone):
    with pytest.raises(ConfigError, match="OWNER/NAME/tree/BRANCH"):
        locate({"BOOK_REPOSITORY": "owner/name"}, clone)
