package bus

import (
	"fmt"
	"strings"
)

// AnyToken stands for every graph, or every kind of event, in an address to read from.
const AnyToken = "*"

// Address is a subject, without the deployment's prefix, and the stream that stores it.
type Address struct {
	Stream  Stream
	Subject string
}

// LimitsLog carries changes of limits among the updates, so that every
// ingest replica judges each update by the same ones.
var LimitsLog = Address{Input, "limits"}

// SyncSubject takes a [SyncRequest] for the ingest service.
const SyncSubject = "sync"

// InputOf takes a graph's updates.
func InputOf(graph string) Address { return Address{Input, "in." + graph} }

// ChangeOf holds what has changed in a graph, since its groups' last checkpoint.
func ChangeOf(graph string) Address { return Address{Changes, "change." + graph} }

// DecisionOf holds what the group service made of those changes.
func DecisionOf(graph string) Address { return Address{Changes, "decision." + graph} }

// LookupSubject takes questions about a graph's groups.
func LookupSubject(graph string) string { return "lookup." + graph }

// ReportOf holds a graph's latest report.
func ReportOf(graph string) Address { return Address{Reports, "report." + graph} }

// EventOf holds a graph's events of one kind.
func EventOf(graph, kind string) Address { return Address{Events, "event." + graph + "." + kind} }

// RejectedOf holds the reasons for which a graph's updates were rejected.
func RejectedOf(graph string) Address { return Address{Rejected, "rejected." + graph} }

// DeadOf holds the jobs that a service gave up on.
func DeadOf(service string) Address { return Address{Dead, "dead." + service} }

// StateOf holds one of the records that services keep about a graph.
func StateOf(record, graph string) Address { return Address{State, "state." + record + "." + graph} }

// DataOf holds one item that belongs to a version of a graph.
func DataOf(graph string, version uint64, item string) Address {
	return Address{Data, fmt.Sprintf("data.%s.%d.%s", graph, version, item)}
}

// AllDataOf matches every item of every version of a graph.
func AllDataOf(graph string) Address { return Address{Data, "data." + graph + ".>"} }

// LastToken is what follows a subject's last dot: in most, the graph.
func LastToken(subject string) string { return subject[strings.LastIndexByte(subject, '.')+1:] }
