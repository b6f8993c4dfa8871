name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    # bin/test installs Debian's packages. Its tests need root, and make namespaces, mounts and a Docker engine.
    # --init reaps the daemons that the tests orphan.
    container:
      image: debian:12
      options: --privileged --init
    env:
      # A test that cannot run fails instead of being skipped.
      CI: "true"
      DEBIAN_FRONTEND: noninteractive
      LANG: C.UTF-8
    steps:
      # Without git, the checkout would have no history. Maven comes from the wrapper, which needs curl and unzip.
      - name: Install git, a JDK and systemd's tools
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends ca-certificates curl default-jdk-headless git systemd unzip
          # The workspace belongs to the runner's user, and the steps run as root.
          git config --system --add safe.directory '*'
      - uses: actions/checkout@v5
        with:
          # The compatibility checks take the last release from the history.
          fetch-depth: 0
          persist-credentials: false
      - run: bin/test
