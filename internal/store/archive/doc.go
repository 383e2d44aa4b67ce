// Package archive keeps a continuous backup of a data folder, and restores from it.
//
// An archive is a set of objects, in a folder or an S3 bucket. None is ever changed,
// and each ends with a checksum that covers its name too.
//
//	owners/NAME                  who may write to it
//	bases/POSITION-TIME          says that a base is whole, and how many parts it has
//	parts/POSITION-ID/NUMBER     a part of a base, which is a copy of the data folder
//	log/T/O-FROM-UNTIL           a piece of the row store's journal, filed by its end
//
// A restore takes the last base before the wanted moment, and replays the pieces that
// go on from it. Names hold positions, so the list of them shows every gap. Pieces may
// overlap: a position means the same on every member of a group, so a new leader goes
// on from the last piece, and a deposed one can only repeat what is there.
//
// The journal is in memory, and writers never wait for it. If the archive falls so far
// behind that the journal forgets, or a crash takes the journal, the log has a gap.
// The archiver goes on after the gap at once, and takes a new base beside that.
//
// # Owners
//
// A group's name owns its archive. A single server makes up a name at each start, and
// keeps the earlier ones in a file that no backup copies. It adds the new name to the
// archive, lists the owners, and withdraws if it knows not all of them; otherwise it
// removes the rest. So of two copies of one folder at most one goes on, and that needs
// nothing of a bucket but that a list shows what was put before it.
package archive
