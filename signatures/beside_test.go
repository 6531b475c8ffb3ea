package signatures

import "testing"

func TestBesideIsAnywhereUnderAnotherName(t *testing.T) {
	s := NewSpace()
	head, literal := s.Intern(Signature{Kind: Variable, Identifier: "head"}, 16), s.Intern(Signature{Kind: String}, 4)
	beside, anywhere := s.Beside(head), s.At(head, Anywhere)
	if beside == anywhere || beside != s.Beside(head) || !s.IsBeside(beside) || s.IsBeside(anywhere) {
		t.Errorf("beside is %d and then %d, and anywhere is %d", beside, s.Beside(head), anywhere)
	}
	if s.Object(beside) != head || s.Place(beside) != Anywhere {
		t.Errorf("beside lies at %v of %d", s.Place(beside), s.Object(beside))
	}
	if s.Beside(literal) != s.At(literal, Anywhere) || s.Beside(s.Object(NullLocation)) != NullLocation {
		t.Error("an object without places has a location beside it")
	}
}
