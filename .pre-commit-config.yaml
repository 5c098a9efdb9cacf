# The hooks use the tools in .venv, at the versions of constraints.txt. `make lint` installs them.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types_or: [python, jupyter]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types_or: [python, jupyter]
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        files: ^(kscore|app)/.*\.py$
        pass_filenames: false
      - id: imports
        name: import layers
        entry: .venv/bin/lint-imports --no-cache
        language: system
        files: ^(kscore|app)/.*\.py$
        pass_filenames: false
      - id: javascript
        name: deno lint
        entry: .venv/bin/deno lint
        language: system
        types: [javascript]
        pass_filenames: false
