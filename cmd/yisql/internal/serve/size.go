package serve

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// size is a flag that counts bytes. As in PostgreSQL, a kB is 1024 of them.
type size int64

const sizePrefixes = "KMGT"

var sizePattern = regexp.MustCompile(`^([0-9]+(?:\.[0-9]+)?) *([KMGT])(?:I?B)?$`)

func (s *size) Set(text string) error {
	if parts := sizePattern.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(text))); parts != nil {
		number, _ := strconv.ParseFloat(parts[1], 64)
		if bytes := number * float64(int64(1024)<<(10*strings.Index(sizePrefixes, parts[2]))); bytes >= 1024 && bytes < 1<<60 {
			*s = size(bytes)
			return nil
		}
	}
	return errors.New("give a size with its unit, such as 256MB or 4GB")
}

func (s size) String() string {
	unit := ""
	for i := 0; s != 0 && s%1024 == 0 && i < len(sizePrefixes); i++ {
		s, unit = s/1024, sizePrefixes[i:i+1]+"B"
	}
	return fmt.Sprintf("%d%s", s, unit)
}

func (size) Type() string { return "SIZE" }
