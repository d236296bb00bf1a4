"""JupyterLab's settings for `make lab` and for Binder, where the checkout is the home folder."""

from typing import Any

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager


class EachChapterOnce(AsyncLargeFileManager):
    """Leave a notebook's script out of the file list.

    Under `make lab`, Jupytext saves both files. Binder has no Jupytext, and saves the notebook.
    """

    async def get(
        self,
        path: str,
        content: bool = True,
        type: str | None = None,
        format: str | None = None,
        require_hash: bool = False,
    ) -> dict[str, Any]:
        model = await super().get(path, content, type, format, require_hash)
        if content and model["type"] == "directory":
            names = [entry["name"] for entry in model["content"]]
            scripts = {name.replace(".ipynb", ".py") for name in names if name.endswith(".ipynb")}
            model["content"] = [entry for entry in model["content"] if entry["name"] not in scripts]
        return model


settings = get_config()  # noqa: F821
settings.LabApp.custom_css = True
settings.LabApp.default_url = "/lab/tree/notebooks/README.md"
settings.ServerApp.contents_manager_class = EachChapterOnce
