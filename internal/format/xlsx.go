package format

import (
	"context"
	"errors"
)

func readWorkbook(context.Context, *builder, []byte) error {
	return errors.New("workbooks are not read yet")
}
