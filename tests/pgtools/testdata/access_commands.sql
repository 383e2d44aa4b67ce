\du
\dn+
\ddp
\dp app.members
\dp app.notes_id_seq
\d app.members
\dt app.*
\d app.notes
\dp app.notes
