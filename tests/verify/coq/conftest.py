# These need Coq. `make coq` names the folder, and so runs them.
collect_ignore = ["with_coqc"]
