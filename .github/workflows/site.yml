# Publishes the static site on GitHub Pages. docs/site.md has the steps.
name: Site

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: site
  cancel-in-progress: true

jobs:
  build:
    runs-on: ubuntu-latest
    env:
      COEXIST_CACHE_DIR: .site-cache
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/cache@v4
        with:
          path: .site-cache
          key: site-${{ hashFiles('coexist_core/**/*.py', 'coexist_site/**', 'requirements/run.txt') }}
      - run: pip install --constraint requirements/run.txt '.[site]'
      - run: mkdir -p lessons && coexist site public --lessons lessons
      - uses: actions/upload-pages-artifact@v3
        with:
          path: public

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
