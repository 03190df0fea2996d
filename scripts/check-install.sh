#!/usr/bin/env bash
# Meets the committed tree as a new user does: npm start in a fresh clone, then installs from a tarball and a git URL,
# into a project and globally.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

git clone --quiet "$repository" "$scratch/clone"
cd "$scratch/clone"
npm start
npm pack --silent --pack-destination "$scratch"

for package in "$scratch"/pullstar-*.tgz "git+file://$scratch/clone"; do
  cd "$(mktemp -d -p "$scratch")"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --silent --engine-strict "$package"
  for command in construct pullstar rxaggregator rxbench rxgrep rxshard rxshell; do
    "node_modules/.bin/$command" --version >/dev/null
  done
  printf 'colour\ncollar\ncolor\n' >data.txt
  node_modules/.bin/construct data.txt
  [ "$(node_modules/.bin/rxgrep -c 'colou?r' data.txt)" = 2 ]

  cat >use.ts <<'PROGRAM'
import { Corpus, type Matches } from "pullstar";
const matches: Matches = (await Corpus.open("data.txt")).search("colou?r");
console.log(matches.offsets.join());
PROGRAM
  "$scratch/clone/node_modules/.bin/tsc" --strict --module nodenext --target es2022 use.ts
  [ "$(node use.js)" = 0,14 ]
  echo 'import { Corpus } from "pullstar"; globalThis.Corpus = Corpus;' >page.js
  "$scratch/clone/node_modules/.bin/esbuild" page.js --bundle --log-level=warning --outfile=bundle.js

  # Twice, since an upgrade takes another way through npm.
  for _ in 1 2; do npm install --global --silent --engine-strict --prefix "$PWD/global" "$package"; done
  gzip <data.txt >packed.gz
  global/bin/construct packed.gz
  [ "$(global/bin/rxgrep -c 'colou?r' packed.gz)" = 2 ]
  global/bin/rxshard --version >/dev/null
  echo "Installed and used $package"
done
