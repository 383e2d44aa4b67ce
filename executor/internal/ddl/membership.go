package ddl

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// membershipLock is a name that no role can have. Changes of membership take turns
// under it, so that two of them cannot close a circle.
const membershipLock = "\x00membership"

func (r *definer) grant(d *plan.Grant) error {
	grantor, err := r.namedRole(d.Grantor)
	if err != nil {
		return err
	}
	if grantor.OID != r.user().Role.OID {
		if err := r.user().RequireSuperuser("set grantor"); err != nil {
			return err
		}
	}
	for _, name := range d.Roles {
		group, err := r.namedRole(name)
		if err != nil {
			return err
		}
		if err := r.user().RequireAdmin(group); err != nil {
			return err
		}
		if err := r.lockName(0, membershipLock); err != nil {
			return err
		}
		for _, name := range d.Members {
			member, err := r.resolveIf(roleAddress(name), shareUpdateExclusive, nil)
			if err != nil {
				return err
			}
			err = edit(r, member.Head().OID, func(member *catalog.Role) error {
				if d.Revoke {
					r.leave(member, group, d.Admin)
					return nil
				}
				return r.join(member, group, catalog.Membership{Role: group.OID, Grantor: grantor.OID, Admin: d.Admin})
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func membershipOf(member *catalog.Role, group catalog.OID) int {
	return slices.IndexFunc(member.MemberOf, func(m catalog.Membership) bool { return m.Role == group })
}

func (r *definer) join(member, group *catalog.Role, membership catalog.Membership) error {
	switch i := membershipOf(member, group.OID); {
	case group.OID == catalog.DatabaseOwnerRole:
		return pgerr.New(pgerr.InvalidGrantOperation, `role "%s" cannot have explicit members`, group.Name)
	case r.user().As(group.OID).BelongsTo(member.OID):
		return pgerr.New(pgerr.InvalidGrantOperation, `role "%s" is a member of role "%s"`, group.Name, member.Name)
	case i < 0:
		member.MemberOf = append(member.MemberOf, membership)
	case membership.Admin && !member.MemberOf[i].Admin:
		member.MemberOf[i] = membership
	default:
		r.notice(`role "%s" is already a member of role "%s"`, member.Name, group.Name)
	}
	return nil
}

func (r *definer) leave(member, group *catalog.Role, onlyAdmin bool) {
	switch i := membershipOf(member, group.OID); {
	case i < 0:
		r.session.Warn(pgerr.Warning, `role "%s" is not a member of role "%s"`, member.Name, group.Name)
	case onlyAdmin:
		member.MemberOf[i].Admin = false
	default:
		member.MemberOf = slices.Delete(member.MemberOf, i, i+1)
	}
}

// dismissMembers ends all memberships of a role that is being dropped.
func (r *definer) dismissMembers(group *catalog.Role) error {
	for _, object := range r.catalog().Mentioning(group.OID) {
		oid := object.Head().OID
		if err := r.lock(oid, shareUpdateExclusive); err != nil {
			return err
		}
		if catalog.Get[*catalog.Role](r.catalog(), oid) == nil {
			continue
		}
		err := edit(r, oid, func(member *catalog.Role) error {
			r.leave(member, group, false)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
