"""The launch buttons and the site's address follow from the repository's address."""

import os
import re
from typing import Any
from urllib.parse import quote

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from .. import internals

_GITHUB = re.compile(r"https://github\.com/([^/]+)/([^/]+)")
# Colab opens only what is on GitHub, so the workflow pushes the site's copies here.
_COPIES_BRANCH = "notebooks"


def colab_address(config: Config, file: str) -> str | None:
    """Where Colab opens one of the site's copies, if the repository is on GitHub."""
    if found := _GITHUB.fullmatch(config.html_theme_options["repository_url"]):
        place = f"{found[1]}/{found[2]}/blob/{_COPIES_BRANCH}/{file}"
        return f"https://colab.research.google.com/github/{place}"
    return None


def _site_address(config: Config, repository: str) -> str:
    site = (os.environ.get("BTRW_SITE_URL") or config.html_baseurl or "").strip()
    if not site and (found := _GITHUB.fullmatch(repository)):
        host = f"{found[1].lower()}.github.io"
        site = f"https://{host}/{'' if found[2].lower() == host else found[2]}"
    if site and not re.fullmatch(r"https?://[^\s\"'\\{}]+", site):
        raise ConfigError(
            f"html.baseurl must look like https://OWNER.github.io/NAME, got {site!r}"
        )
    return site and site.rstrip("/") + "/"


def configure(app: Sphinx, config: Config) -> None:
    """Check the two addresses, and turn the buttons on or off."""
    options = config.html_theme_options
    url = os.environ.get("BTRW_REPOSITORY_URL") or options.get("repository_url") or ""
    url = options["repository_url"] = url.strip().rstrip("/").removesuffix(".git")
    config.html_baseurl = _site_address(config, url)
    if not url:
        options["launch_buttons"] = {}
        return
    if not re.fullmatch(r"https?://[^/\s]+(/[^/\s]+){2,}", url):
        raise ConfigError(
            f"repository.url must look like https://github.com/OWNER/NAME, got {url!r}"
        )
    options["use_repository_button"] = True
    if not re.search("github|gitlab|bitbucket", url):
        # The theme insists on a provider that it knows, if only to choose an icon.
        options["repository_provider"] = "gitlab"


def mend_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Offer a launch only from a notebook, and add Colab."""
    url = app.config.html_theme_options["repository_url"]
    if context.get("page_source_suffix") != ".ipynb":
        internals.remove_menu(context, "launch")  # Jupyter would show raw text.
    buttons = internals.menu(context, "launch")
    for button in buttons:
        # Binder wants the slashes of a self-hosted repository escaped.
        button["url"] = button["url"].replace(
            f"/v2/git/{quote(url)}", f"/v2/git/{quote(url, safe='')}"
        )
    colab = colab_address(app.config, f"{page.rpartition('/')[2]}.ipynb")
    if buttons and colab:
        icon = "_static/images/logo_colab.png"
        button = {"type": "link", "text": "Open in Colab", "icon": icon}
        buttons.insert(0, button | {"url": colab})
