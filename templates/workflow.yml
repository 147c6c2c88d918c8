name: braindump
on:
  schedule:
    - cron: "17 5 * * 1,4" # Twice a week, because GitHub evicts a cache that is unused for seven days.
  workflow_dispatch:
permissions:
  contents: write
  pull-requests: write
concurrency: braindump
env:
  BASE: ${{ github.event.repository.default_branch || github.ref_name }}
  BRANCH: braindump/update
jobs:
  update:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with: { ref: "${{ env.BASE }}", fetch-depth: 0, filter: "blob:none" }
      - uses: actions/setup-node@v7
        with: { node-version: 22, package-manager-cache: false }
      - name: Install braindump
        env:
          SOURCE: ${{ vars.BRAINDUMP_SOURCE }}
        run: |
          : "${SOURCE:?set the repository variable BRAINDUMP_SOURCE to a git URL or tarball of braindump}"
          npm install --global --install-links --allow-git=all --allow-remote=all "$SOURCE"
      - name: Go on from the unmerged branch, with the edits made there
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
          tip=$(git rev-parse --quiet --verify "origin/$BRANCH") || exit 0
          merged=$(gh pr list --head "$BRANCH" --state merged --json headRefOid --jq '.[].headRefOid')
          if [[ $merged == *$tip* ]]; then exit 0; fi
          git switch "$BRANCH"
          git merge --no-edit "$BASE" && exit 0
          # braindump resolves the conflicts in its own files. Any other is for a person.
          if GITHUB_STEP_SUMMARY= braindump generate && ! git diff | grep -q '^..<<<<<<<'; then git commit --all --no-edit
          else git reset --hard; echo "::warning::Resolve the conflict in $BRANCH."; fi
      - uses: actions/cache/restore@v6
        with:
          path: .braindump/data
          key: braindump-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: braindump-
      - id: run
        env:
          GH_TOKEN: ${{ github.token }}
          ANTHROPIC_API_KEY: ${{ secrets.ANTHROPIC_API_KEY }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
        run: braindump run --yes --summary "$RUNNER_TEMP/summary.md"
      - uses: actions/cache/save@v6
        if: always()
        with:
          path: .braindump/data
          key: braindump-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Propose the changes, also those of a run that failed in part
        if: ${{ !cancelled() && steps.run.outcome != 'skipped' }}
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          summary="$RUNNER_TEMP/summary.md"
          [ -f "$summary" ] || exit 0
          open=$(gh pr list --head "$BRANCH" --json number,isCrossRepository --jq '.[] | select(.isCrossRepository | not).number')
          git add --all
          if ! git diff --cached --quiet; then
            git commit --message "Update the rules mined from reviews"
            git push --force-with-lease origin "HEAD:refs/heads/$BRANCH"
            if [ -n "$open" ]; then gh pr comment "$open" --body-file "$summary"; fi
          fi
          if [ -z "$open" ] && ! git diff --quiet "origin/$BASE...HEAD"; then
            printf '\n%s\n' "This describes one run; later runs add comments. Your edits on this branch are kept." >> "$summary"
            gh pr create --base "$BASE" --head "$BRANCH" --title "Update the rules mined from reviews" --body-file "$summary"
          fi
