package page

import (
	"embed"
	"fmt"
	"regexp"
	"strings"
)

//go:embed assets/*.js assets/*.css assets/*.svg
var assets embed.FS

// asset ends lines as a browser will before it takes the digest, however git checked them out.
func asset(name string) string {
	data, err := assets.ReadFile("assets/" + name)
	if err != nil {
		panic(err) // the names are all in this package
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// link joins a module and all that it imports into one script, since a single
// file has nowhere to import from. Each keeps its own scope. It knows the two
// forms that the assets use: `import { a } from "./b.js";` and `export` before a declaration.
func link(entry string) string {
	imports := regexp.MustCompile(`(?m)^import (\{[^}]*\}) from "\./([\w.-]+)";$`)
	exports := regexp.MustCompile(`(?m)^export ((?:function|class|const) (\w+))`)

	var script strings.Builder
	script.WriteString("\nconst modules = {};\n")
	linked := map[string]bool{}
	var add func(name string)
	add = func(name string) {
		if linked[name] {
			return
		}
		linked[name] = true
		source := asset(name)
		for _, match := range imports.FindAllStringSubmatch(source, -1) {
			add(match[2])
		}
		var exported []string
		for _, match := range exports.FindAllStringSubmatch(source, -1) {
			exported = append(exported, match[2])
		}
		source = exports.ReplaceAllString(imports.ReplaceAllString(source, `const $1 = modules["$2"];`), "$1")
		fmt.Fprintf(&script, "modules[%q] = (() => {\n%sreturn { %s };\n})();\n", name, source, strings.Join(exported, ", "))
	}
	add(entry)
	return script.String()
}
