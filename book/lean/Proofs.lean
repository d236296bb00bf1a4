import Proofs.WithoutCaps
import Proofs.Existence
import Proofs.Theorems
import Proofs.Counterexample
import Proofs.BookResults
