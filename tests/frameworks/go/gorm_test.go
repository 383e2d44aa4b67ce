package frameworks

import (
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

type Shop struct {
	ID    uint
	Name  string `gorm:"size:40;not null;uniqueIndex"`
	Items []Item `gorm:"constraint:OnDelete:CASCADE"`
}

type Item struct {
	ID        uint
	ShopID    uint
	Title     string `gorm:"default:new;comment:Shown in lists"`
	Stock     int    `gorm:"default:1;check:stock >= 0"`
	CreatedAt time.Time
	Embedding string `gorm:"type:vector(3);index:,type:hnsw,expression:embedding vector_l2_ops"`
}

func TestGORM(t *testing.T) {
	db, err := gorm.Open(postgres.Open(os.Getenv("DATABASE_URL")))
	check(t, err)
	check(t, db.Exec("CREATE EXTENSION vector").Error)
	check(t, db.AutoMigrate(&Shop{}, &Item{}))

	// GORM runs its definitions as raw statements, and a second migration needs none.
	var definitions []string
	check(t, db.Callback().Raw().After("gorm:raw").Register("record", func(db *gorm.DB) {
		definitions = append(definitions, db.Statement.SQL.String())
	}))
	check(t, db.AutoMigrate(&Shop{}, &Item{}))
	if len(definitions) > 0 {
		t.Errorf("a second migration ran %q", definitions)
	}

	shop := Shop{Name: "corner"}
	for id := 1; id <= 50; id++ {
		shop.Items = append(shop.Items, Item{Embedding: fmt.Sprintf("[%d,0,1]", id)})
	}
	check(t, db.Create(&shop).Error)
	var found []int
	nearest := clause.OrderBy{Expression: gorm.Expr("embedding <-> ?", "[10.25,0,1]")}
	check(t, db.Model(&Item{}).Order(nearest).Limit(3).Pluck("id", &found).Error)
	if !slices.Equal(found, []int{10, 11, 9}) {
		t.Errorf("the nearest are %v", found)
	}

	check(t, db.Migrator().DropTable(&Item{}, &Shop{}))
	if db.Migrator().HasTable(&Item{}) {
		t.Error("the table was not dropped")
	}
}
