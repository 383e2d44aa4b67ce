// The path does not begin with yisql, so that yisql's internal packages are closed to this module.
module example.com/outside

go 1.26.0

require yisql v0.0.0

replace yisql => ../..
