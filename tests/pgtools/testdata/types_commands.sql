\dT+ mood
\dT+ app.*
\dT good
\dT nothing
\dD
\dD+ app.*
\d person
\d greeted
\df greet
\df app.*
\dd app.*
TABLE greeted;
