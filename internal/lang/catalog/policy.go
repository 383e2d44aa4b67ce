package catalog

// PolicyCommand is the kind of statement that a policy is for, as in pg_policy's polcmd.
type PolicyCommand string

// The commands of a policy.
const (
	ForAll    PolicyCommand = "*"
	ForSelect PolicyCommand = "r"
	ForInsert PolicyCommand = "a"
	ForUpdate PolicyCommand = "w"
	ForDelete PolicyCommand = "d"
)

// PolicyCommands gives the commands by their keywords.
var PolicyCommands = map[string]PolicyCommand{
	"ALL": ForAll, "SELECT": ForSelect, "INSERT": ForInsert, "UPDATE": ForUpdate, "DELETE": ForDelete,
}

// Policy says which rows of a table some roles may see or write.
type Policy struct {
	OID     OID           `json:"oid"`
	Name    string        `json:"name"`
	Command PolicyCommand `json:"command"`
	// A row must pass every restrictive policy, and any one of the others.
	Restrictive bool  `json:"restrictive,omitempty"`
	Roles       []OID `json:"roles"`
	// Using is the condition on existing rows, and Check that on new ones. Either may be empty.
	Using   string `json:"using,omitempty"`
	Check   string `json:"check,omitempty"`
	Comment string `json:"comment,omitempty"`
	// Uses is what the two conditions depend on.
	Uses []Use `json:"uses,omitempty"`
}

// Policy returns a pointer into the table, or nil if it has no policy of that name.
func (t *Table) Policy(name string) *Policy {
	for i := range t.Policies {
		if t.Policies[i].Name == name {
			return &t.Policies[i]
		}
	}
	return nil
}
