#!/usr/bin/env bash
# Publishes the Functions app into a folder. What deploy.sh sends to Azure and what the tests start both come from here.
set -euo pipefail

dotnet publish "$(dirname "${BASH_SOURCE[0]}")/../functions" --configuration Release --runtime linux-x64 --no-self-contained \
  --output "${1:?Usage: infra/publish.sh FOLDER}" --verbosity quiet --nologo -p:RunAnalyzers=false
