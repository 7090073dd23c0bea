name: Test, build and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    env:
      BTRW_REPOSITORY_URL: ${{ github.server_url }}/${{ github.repository }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      # The tests are of the whole book, so an edition with other pages is only built.
      - id: edition
        run: |
          pip install pyyaml beautifulsoup4
          python -c "from pathlib import Path; from btrw_course.edition import Edition
          e = Edition(Path())
          print('stage=' if set(e.pages) == e.original else 'stage=site')" >> "$GITHUB_OUTPUT"
      # Ubuntu forbids bubblewrap to ordinary users, and the tests of confinement need it.
      - run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: bash .ci/run ${{ steps.edition.outputs.stage }}
      - uses: actions/upload-artifact@v7
        with:
          name: notebooks
          path: _build/html/notebooks
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  # The README's commands for a machine with no make, as far as one chapter.
  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
          cache: pip
      - run: python -m pip install --only-binary ":all:" -r requirements.txt
      - run: python -m pytest --nbval --nbval-current-env book/01-model.ipynb README.md

  # Colab opens only what is on GitHub, so the runnable copies get a branch there.
  colab:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: build
    runs-on: ubuntu-24.04
    concurrency: notebooks
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - run: git switch --orphan notebooks
      - uses: actions/download-artifact@v8
        with:
          name: notebooks
      - run: |
          git add .
          git -c user.name="$GITHUB_ACTOR" \
            -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit -m "Runnable copies of $GITHUB_SHA"
          git push --force origin notebooks

  deploy:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: build
    runs-on: ubuntu-24.04
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
