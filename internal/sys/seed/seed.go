// Package seed derives independent random streams from the user's one seed.
package seed

import (
	"hash/fnv"
	"math/rand/v2"
)

// Stream returns the generator for one purpose, such as "sketch", and one index
// within it. Giving each piece of parallel work its own index makes a result
// independent of the order in which the pieces run.
func Stream(seed uint64, purpose string, index int) *rand.Rand {
	name := fnv.New64a()
	name.Write([]byte(purpose))
	mixer := rand.NewPCG(seed, name.Sum64())
	mixer = rand.NewPCG(mixer.Uint64(), mixer.Uint64()+uint64(index))
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}
