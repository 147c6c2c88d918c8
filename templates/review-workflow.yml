name: braindump review
on: pull_request
permissions:
  contents: read
concurrency:
  group: braindump-review-${{ github.ref }}
  cancel-in-progress: true
jobs:
  review:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/setup-node@v7
        with: { node-version: 22, package-manager-cache: false }
      - name: Install braindump
        env:
          # GitHub gives no variables to a pull request from a fork. To check those too, write the address here.
          SOURCE: ${{ vars.BRAINDUMP_SOURCE }}
        run: |
          : "${SOURCE:?set the repository variable BRAINDUMP_SOURCE, or SOURCE in this file, to a git URL or tarball of braindump}"
          npm install --global --install-links --allow-git=all --allow-remote=all "$SOURCE"
      - uses: actions/checkout@v7
        with:
          ref: ${{ github.event.pull_request.head.sha }}
          fetch-depth: 0
          filter: blob:none
      - name: Judge the change by the rules and settings of its base branch
        id: review
        env:
          ANTHROPIC_API_KEY: ${{ secrets.ANTHROPIC_API_KEY }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
        run: |
          head=$(git rev-parse HEAD)
          git switch --quiet --detach "origin/$GITHUB_BASE_REF"
          if [ ! -f .braindump/provenance.json ]; then echo "::notice::The base branch has no rules yet."; exit 0; fi
          git diff --unified=5 "HEAD...$head" > "$RUNNER_TEMP/change.diff"
          # Status 1 means findings. Without the part from || on, they fail the job.
          braindump review --diff "$RUNNER_TEMP/change.diff" || [ $? -eq 1 ]
