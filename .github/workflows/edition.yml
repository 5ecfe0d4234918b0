# Pushing a tag such as v1.2.0 publishes that edition beside the earlier ones, which the gh-pages
# branch keeps. book/guides/building.md lists the two settings that the repository needs.
name: Publish an edition

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

concurrency: editions

jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make setup

      - name: Check that the tag names this version
        run: |
          version="v$(.venv/bin/municipop --version)"
          [[ "$GITHUB_REF_NAME" == "$version" || "$GITHUB_REF_NAME" == "$version"-* ]] \
            || { echo "The tag is $GITHUB_REF_NAME, but the package is $version."; exit 1; }

      - name: Point the Binder and Colab buttons at this tag
        run: |
          sed -i -e "s|^  url: .*|  url: $GITHUB_SERVER_URL/$GITHUB_REPOSITORY|" \
                 -e "s|^  branch: .*|  branch: $GITHUB_REF_NAME|" _config.yml

      # Fetching apart makes a missing source an error: an edition is executed in full.
      - run: .venv/bin/municipop fetch
      - run: make book

      - name: Add the edition to the site
        run: |
          if [ -n "$(git ls-remote --heads origin gh-pages)" ]; then
            git fetch -q --depth 1 origin gh-pages:gh-pages
            git worktree add -q _site gh-pages
          else
            git worktree add -q --detach _site
            git -C _site switch -q --orphan gh-pages
          fi
          .venv/bin/python -m municipop_press.editions _build _site --name "$GITHUB_REF_NAME"
          cd _site
          git add --all --force
          git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit -q -m "Publish $GITHUB_REF_NAME"
          git push -q origin gh-pages

      - uses: actions/upload-pages-artifact@v3
        with:
          path: _site

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v4
