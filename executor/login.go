package executor

import (
	"cmp"
	"context"
	"crypto/subtle"
	"maps"
	"slices"

	"yisql/executor/internal/access"
	"yisql/executor/internal/settings"
	"yisql/executor/internal/txn"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/scram"
	"yisql/internal/lang/catalog"
	"yisql/internal/store/lock"
)

// Login is what a client that has proved who it is asks for.
type Login struct {
	User, Database string
	// Address is the client's, as HOST:PORT.
	Address  string
	Settings map[string]string
}

// Verifier returns the SCRAM verifier of a role's password, which is empty if
// it has none, and whether the role exists.
func (e *Engine) Verifier(user string) (verifier string, exists bool) {
	role := e.server.Catalogs.Committed().Role(user)
	switch {
	case role == nil:
		return "", false
	case role.OID == catalog.BootstrapRole:
		return cmp.Or(role.Verifier, e.startVerifier), true
	}
	return role.Verifier, true
}

// HasPassword reports whether the first superuser has a password.
func (e *Engine) HasPassword() bool {
	verifier, _ := e.Verifier(e.firstSuperuser().Name)
	return verifier != ""
}

func (e *Engine) firstSuperuser() *catalog.Role {
	return catalog.Get[*catalog.Role](e.server.Catalogs.Committed(), catalog.BootstrapRole)
}

func (e *Engine) setStartPassword() error {
	if e.config.Password == "" {
		return nil
	}
	verifier, err := scram.Verifier(e.config.Password)
	if err != nil {
		return err
	}
	e.config.Password = ""
	if e.server.IsStandby() {
		e.startVerifier = verifier
		return nil
	}
	return e.storeVerifier(verifier)
}

// adoptStartPassword gives a group its first password. It replaces none, or a
// change of leader could bring back an old one.
func (e *Engine) adoptStartPassword() {
	if e.startVerifier == "" || e.firstSuperuser().Verifier != "" {
		return
	}
	if err := e.storeVerifier(e.startVerifier); err != nil {
		e.config.Log.Warn().Err(err).Msg("could not store the password; the next leader will")
	}
}

func (e *Engine) storeVerifier(verifier string) (err error) {
	role := catalog.Clone(e.firstSuperuser())
	role.Verifier = verifier
	owner := e.server.Store.Rows.Locks().NewOwner(0)
	defer owner.ReleaseTo(0)
	rows := e.server.Store.Rows.Begin(owner)
	if err = e.server.Catalogs.CommitOne(context.Background(), rows, role.OID, role); err != nil {
		rows.Rollback()
	}
	return err
}

// Connect opens a session, which reports to client.
func (e *Engine) Connect(login Login, client Client) (*Session, error) {
	entry := e.server.Store.Rows.Locks().NewOwner(0)
	defer entry.ReleaseTo(0)
	c, err := e.lockDatabase(entry, login.Database)
	if err != nil {
		return nil, err
	}
	role, database := c.Role(login.User), c.Database(login.Database)
	switch {
	case e.server.Member != nil && e.upgrading():
		return nil, pgerr.New(pgerr.CannotConnectNow, "the group's leader is rebuilding indexes after an upgrade")
	case role == nil:
		return nil, pgerr.New(pgerr.InvalidAuthorizationSpecification, `role "%s" does not exist`, login.User)
	case !role.Login:
		return nil, pgerr.New(pgerr.InvalidAuthorizationSpecification, `role "%s" is not permitted to log in`, login.User)
	case database == nil:
		return nil, pgerr.New(pgerr.InvalidCatalogName, `database "%s" does not exist`, login.Database)
	case database.NoConnections:
		return nil, pgerr.New(pgerr.ObjectNotInPrerequisiteState, `database "%s" is not currently accepting connections`, login.Database)
	}
	for name := range login.Settings {
		if err := (access.Subject{Catalog: c, Role: role}).RequireSetting(name); err != nil {
			return nil, err
		}
	}
	values := settings.Defaults()
	for _, layer := range []map[string]string{database.Settings, role.Settings, login.Settings} {
		for _, name := range slices.Sorted(maps.Keys(layer)) {
			if values, err = values.With(name, layer[name]); err != nil {
				return nil, err
			}
		}
	}
	user := access.Subject{Catalog: c, Database: database.OID, Role: role}
	if !user.Holds(access.Connect, database.OID) {
		return nil, pgerr.New(pgerr.InsufficientPrivilege, `permission denied for database "%s"`, database.Name).
			WithDetail("User does not have CONNECT privilege.")
	}
	_, assumed, _ := values.Get("role")
	current, err := user.Assume(assumed)
	if _, asked := login.Settings["role"]; err != nil && asked {
		return nil, err
	} else if err != nil { // a stored setting must not lock anyone out
		client.Notice("WARNING", pgerr.From(err))
	}
	return newSession(e, client, login, role, database, values.WithRoles(settings.Roles{Current: current})), nil
}

// lockDatabase waits while a database is being copied, renamed or dropped, and returns
// the catalog as that leaves it. Those look for sessions once they hold their lock.
func (e *Engine) lockDatabase(owner *lock.Owner, name string) (*catalog.Catalog, error) {
	var locked catalog.OID
	for {
		c := e.server.Catalogs.Committed()
		database := c.Database(name)
		if database == nil || database.OID == locked {
			return c, nil
		}
		locked = database.OID
		if err := owner.Acquire(context.Background(), txn.ObjectKey(locked), lock.RowExclusive); err != nil {
			return nil, err
		}
	}
}

// Cancel stops the statement that the session with this key is running, if any.
func (e *Engine) Cancel(pid, secret uint32) {
	b := e.server.Backends.Find(pid)
	if b != nil && subtle.ConstantTimeEq(int32(b.Secret), int32(secret)) == 1 {
		b.Cancel()
	}
}
