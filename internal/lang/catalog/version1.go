package catalog

import "encoding/json"

// upgradeFromVersion1 gives an object that was stored before there were grants the
// ones under which every role may do just what it could then.
func upgradeFromVersion1(object Object, data []byte) error {
	switch object := object.(type) {
	case *Schema:
		object.ACL = openSchemaACL(object.Owner)
	case *View:
		object.PredatesGrants = true
	case *Role:
		var old struct {
			Role struct {
				ReadAll  bool `json:"read_all"`
				WriteAll bool `json:"write_all"`
			} `json:"role"`
		}
		if err := json.Unmarshal(data, &old); err != nil {
			return err
		}
		if old.Role.ReadAll {
			object.MemberOf = append(object.MemberOf, Membership{Role: ReadAllRole, Grantor: BootstrapRole})
		}
		if old.Role.WriteAll {
			object.MemberOf = append(object.MemberOf, Membership{Role: WriteAllRole, Grantor: BootstrapRole})
		}
		if object.OID == BootstrapRole {
			object.Powers = allPowers
		}
	}
	return nil
}
