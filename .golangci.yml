version: "2"

run:
  build-tags: [clients, frameworks, integration]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - misspell
    - nolintlint
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    # Imports point down. Each layer, from the bottom up, lists what it may import
    # of this module. Tests may import any layer.
    depguard:
      rules:
        base:
          files: ["${config-path}/internal/base/**", "!$test"]
          list-mode: lax
          allow: [yisql/internal/base]
          deny: &others [{pkg: yisql/, desc: "imports point down: see the folders in CONTRIBUTING.md"}]
        vecfs:
          files: ["${config-path}/vecfs/**", "!$test"]
          list-mode: lax
          allow: [yisql/vecfs, yisql/internal/base]
          deny: *others
        bufmgr:
          files: ["${config-path}/bufmgr/**", "!$test"]
          list-mode: lax
          allow: [yisql/bufmgr, yisql/vecfs, yisql/internal/base]
          deny: *others
        vecindex:
          files: ["${config-path}/vecindex/**", "!$test"]
          list-mode: lax
          allow: [yisql/vecindex, yisql/bufmgr, yisql/vecfs, yisql/internal/base]
          deny: *others
        lang:
          files: ["${config-path}/internal/lang/**", "!$test"]
          list-mode: lax
          allow: [yisql/internal/lang, yisql/vecindex, yisql/bufmgr, yisql/vecfs, yisql/internal/base]
          deny: *others
        store:
          files: ["${config-path}/internal/store/**", "!$test"]
          list-mode: lax
          allow: [yisql/internal/store, yisql/internal/lang, yisql/vecindex, yisql/bufmgr, yisql/vecfs, yisql/internal/base]
          deny: *others
        sql:
          files: ["${config-path}/sql/**", "!$test"]
          list-mode: lax
          allow: [yisql/sql, yisql/internal/store, yisql/internal/lang, yisql/vecindex, yisql/bufmgr, yisql/vecfs, yisql/internal/base]
          deny: *others
        executor:
          files: ["${config-path}/executor/**", "!$test"]
          list-mode: lax
          allow: [yisql/executor, yisql/sql, yisql/internal/store, yisql/internal/lang, yisql/vecindex, yisql/bufmgr, yisql/vecfs, yisql/internal/base]
          deny: *others
        pgwire:
          files: ["${config-path}/pgwire/**", "!$test"]
          list-mode: lax
          allow: [yisql/pgwire, yisql/executor, yisql/internal/lang, yisql/internal/base]
          deny: *others
        # Each of these libraries can be upgraded in one place.
        pgproto3:
          files: [$all, "!${config-path}/pgwire/**"]
          list-mode: lax
          deny: [{pkg: github.com/jackc/pgproto3, desc: only pgwire encodes the server's messages}]
        pg_query:
          files: [$all, "!${config-path}/sql/**"]
          list-mode: lax
          deny: [{pkg: github.com/pganalyze/pg_query_go, desc: only sql sees parse trees}]
    errorlint:
      errorf: false
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
