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
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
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

      - name: Look at the editions so far
        id: site
        run: .ci/edition open "$GITHUB_REF_NAME" >> "$GITHUB_OUTPUT"

      # Fetching apart makes a missing source an error: an edition is executed in full.
      - name: Build the edition and add it to the site
        if: steps.site.outputs.build == 'true'
        run: |
          .venv/bin/municipop fetch
          make book ARGS="--language all"
          .ci/edition publish "$GITHUB_REF_NAME"

  # This job starts from the branch, so that running it again never drops a later edition.
  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
        with:
          ref: gh-pages
      - uses: actions/upload-pages-artifact@v5
        with:
          path: .
          name: site-${{ github.run_attempt }} # two of one name would stop the next step
      - id: pages
        uses: actions/deploy-pages@v5
        with:
          artifact_name: site-${{ github.run_attempt }}
