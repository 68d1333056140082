-- `checked`, as in inputs/hub/checked.sql. Here Rust cannot open a file, so read_blob hands it every byte.
checked AS (SELECT {{ rust.check_file }}(filename, (FROM checker), content) AS found FROM read_blob({{ globs }}))
