\d articles
\dF english
\dF+ russian
\dFd *english*
\dFd+ unaccent
\dFp
\dFt s[in][mo]*
