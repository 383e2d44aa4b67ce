package ddl

import (
	"slices"

	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func (r *definer) createExtension(d *plan.CreateExtension) error {
	database := r.path().Database
	err := r.claim(database, d.Name, func(c *catalog.Catalog) error {
		if c.Extension(database, d.Name) != nil || d.Name == catalog.PLpgSQL {
			return pgerr.New(pgerr.DuplicateObject, `extension "%s" already exists`, d.Name)
		}
		return nil
	})
	if err != nil {
		return r.skipExisting(err, d.IfNotExists)
	}
	available, err := availableExtension(d.Name, d.Version)
	if err != nil {
		return err
	}
	if !r.user().Holds(access.Create, database) {
		return pgerr.New(pgerr.InsufficientPrivilege, `permission denied to create extension "%s"`, d.Name).
			WithHint("Must have CREATE privilege on current database to create this extension.")
	}
	extension := &catalog.Extension{Version: available.Version}
	if extension.Schema, err = r.extensionSchema(d.Schema); err != nil {
		return err
	}
	if err := r.claimExtensionTypes(extension.Schema, d.Name); err != nil {
		return err
	}
	if extension.Header, err = r.header(database, d.Name); err != nil {
		return err
	}
	extension.Comment = available.Comment
	return r.put(extension)
}

// extensionSchema is creationSchema, except that pg_catalog will do, and that it needs no
// privilege: an extension's objects are built in, and run no code of their creator's.
func (r *definer) extensionSchema(name string) (catalog.OID, error) {
	if name == catalog.SystemSchemaName {
		return catalog.SystemSchema, nil
	}
	return r.targetSchema(plan.Name{Schema: name})
}

func (r *definer) updateExtension(d *plan.UpdateExtension) error {
	object, err := r.resolve(d.Target, shareUpdateExclusive)
	if err != nil {
		return err
	}
	installed := object.(*catalog.Extension)
	available, err := availableExtension(installed.Name, d.Version)
	if err != nil {
		return err
	}
	if installed.Version == available.Version {
		r.notice(`version "%s" of extension "%s" is already installed`, installed.Version, installed.Name)
		return nil
	}
	return edit(r, installed.OID, func(extension *catalog.Extension) error {
		extension.Version = available.Version
		return nil
	})
}

func availableExtension(name, version string) (catalog.Available, error) {
	i := slices.IndexFunc(catalog.AvailableExtensions, func(a catalog.Available) bool { return a.Name == name })
	if i < 0 {
		return catalog.Available{}, pgerr.New(pgerr.FeatureNotSupported, `extension "%s" is not available`, name).
			WithHint("The view pg_available_extensions lists the extensions that are built in.")
	}
	available := catalog.AvailableExtensions[i]
	if version != "" && version != available.Version {
		return available, pgerr.New(pgerr.InvalidParameterValue,
			`extension "%s" has no installation script nor update path for version "%s"`, name, version)
	}
	return available, nil
}
