package format

func Names() []string { return []string{"edgelist", "matrix"} }

type reader struct {
	name string
	read func(*builder, *source) error
}

func formatNamed(name string) (string, error)     { return name, nil }
func formatNamedLike(string) string               { return "" }
func (b *builder) detect(*source) (reader, error) { return reader{"edgelist", readTable}, nil }
