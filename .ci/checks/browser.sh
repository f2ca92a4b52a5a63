# Type-checks the page's scripts, then drives the live view and the reports in Chromium.
need chromium
command -v npm >/dev/null || need nodejs npm
npm install --prefix "$SCRATCH" --silent --no-audit --no-fund playwright-core@1.64.1 typescript@5.9.3
"$SCRATCH/node_modules/.bin/tsc" --project src/Node/Viewer/jsconfig.json

cp .ci/checks/browser/*.mjs "$SCRATCH"
node "$SCRATCH/pages.mjs"

if [ ! -d "$SHARED/logs/woods" ]; then
  echo "all else passed, but there is no woods log in $SHARED"
  exit 77
fi
"$SETEST" replay "$SHARED/logs/woods" --report "$SCRATCH/woods.html"
bytes=$(stat --format %s "$SCRATCH/woods.html")
echo "the woods report has $bytes bytes"
test "$bytes" -lt 10000000
