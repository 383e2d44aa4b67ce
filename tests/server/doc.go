// Package server tests yisql as a program on a socket: the main job, the wire
// protocol, logins and roles, definitions, limits, monitoring and the commands.
package server
