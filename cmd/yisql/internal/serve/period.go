package serve

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

const day = 24 * time.Hour

// period is a flag for a duration that may be given in days.
type period time.Duration

func (p *period) Set(text string) error {
	duration, err := time.ParseDuration(text)
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		var days uint64
		days, err = strconv.ParseUint(number, 10, 16)
		duration = time.Duration(days) * day
	}
	if err != nil || duration <= 0 {
		return errors.New("give a period with its unit, such as 36h or 7d")
	}
	*p = period(duration)
	return nil
}

func (p period) String() string {
	if time.Duration(p)%day == 0 {
		return fmt.Sprintf("%dd", time.Duration(p)/day)
	}
	return time.Duration(p).String()
}

func (period) Type() string { return "PERIOD" }
