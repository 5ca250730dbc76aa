# yaml-language-server: $schema=../experiment.schema.json
# The Netflix, tweet and IMDb studies, each with its own recipe and metric. See docs/studies.md.
datasets:
  netflix: netflix.yaml
  tweets: tweets.yaml
  imdb: imdb.yaml
