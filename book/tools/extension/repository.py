"""Point the Binder and source buttons at the repository, or show none when it has no address."""

import os
import re
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from book.tools.pages import chapter_list

BINDER = "https://mybinder.org"
# A web or SSH address. What stands before the "@" may be a token, and is dropped.
ADDRESS = re.compile(
    r"(?:\w+://)?(?:[^/@]+@)?(?P<host>github\.com|gitlab\.com)(?::\d+)?[:/]"
    r"(?P<name>[\w.-]+/[\w.-]+?)(?:\.git)?(?:(?:/-)?/tree/(?P<branch>[\w./+-]+?))?/?"
)


def git(folder: Path, *arguments: str) -> str:
    try:
        done = subprocess.run(["git", *arguments], cwd=folder, capture_output=True, text=True)
    except FileNotFoundError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""


def locate(environment: Mapping[str, str], folder: Path) -> tuple[str, str] | None:
    """Address and branch, from BOOK_REPOSITORY, else GitHub's variables, else the git remote."""
    setting = environment.get("BOOK_REPOSITORY")
    if setting == "none":
        return None
    if setting:
        found, branch = ADDRESS.fullmatch(setting), "main"
        if not found:
            raise ConfigError(
                "BOOK_REPOSITORY must be none, or an address on github.com or gitlab.com "
                "such as https://github.com/OWNER/NAME/tree/BRANCH."
            )
    elif name := environment.get("GITHUB_REPOSITORY"):
        server = environment.get("GITHUB_SERVER_URL", "https://github.com")
        found = ADDRESS.fullmatch(f"{server}/{name}")
        branch = environment.get("GITHUB_REF_NAME", "")
    else:
        found = ADDRESS.fullmatch(git(folder, "config", "remote.origin.url"))
        branch = git(folder, "branch", "--show-current")
    if not found:
        return None
    return f"https://{found['host']}/{found['name']}", found["branch"] or branch or "main"


def configure(app: Sphinx, config: Config) -> None:
    if place := locate(os.environ, Path(app.srcdir)):
        config.html_theme_options |= {
            "repository_url": place[0],
            "repository_branch": place[1],
            "use_repository_button": True,
            "use_source_button": True,
            "launch_buttons": {
                "binderhub_url": BINDER,
                "notebook_interface": "jupyterlab",
            },
        }


def mend_buttons(app: Sphinx, page: str, context: dict[str, Any]) -> None:
    """The theme asks for the plain source, which for a notebook is a wall of JSON.

    From the opening page, Binder starts on the list of chapters.
    """
    for group in context["header_buttons"]:
        for button in [group, *group.get("buttons", [])]:
            if page == app.config.root_doc and button.get("url", "").startswith(BINDER):
                button["url"] = button["url"].replace(f"{page}.ipynb", f"{chapter_list.PAGE}.md")
            if button.get("label") == "source-file-button":
                button["url"] = button["url"].replace(".ipynb?plain=1", ".ipynb")
