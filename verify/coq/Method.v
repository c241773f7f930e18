(** * Algorithm 1, the Modified Hungarian Method

    The comments give the paper's line numbers. [method_optimal] says what it returns. *)

From Coq Require Import Bool List NArith QArith Qminmax FMapPositive.
From ExactAuction Require Import Spec Tables Checker.
Import ListNotations.

(** An item, or [None] for the dummy. *)
Notation choice := (option item) (only parsing).

(** A tree lists its choices, newest first, each with the bidder that it hangs from. *)
Notation edge := (choice * bidder)%type (only parsing).

(** The items that are not in [raised] are at their reserves. *)
Record state := { matched : bidder -> option choice; raised : PositiveMap.t Q }.

(** Wherever the paper leaves a choice, a tie rule gives a position among the candidates. Line 16's
    preference for an item above its reserve is one such rule. *)
Record tie_rule := {
  which_root : state -> list bidder -> nat;
  which_edge : state -> list edge -> list edge -> nat;
  which_end : state -> list choice -> nat }.

Definition pick {A} (position : list A -> nat) xs :=
  match xs with [] => None | x :: _ => Some (nth (position xs) xs x) end.

Definition extreme (better : Q -> Q -> Q) xs :=
  match xs with [] => 0 | x :: rest => fold_right better x rest end.

Definition same (c c' : choice) :=
  match c, c' with Some j, Some j' => (j =? j')%N | None, None => true | _, _ => false end.

Definition is_in (cs : list choice) c := existsb (same c) cs.

Definition is_none {A} (x : option A) := match x with None => true | _ => false end.

Section Algorithm_1.
  Context (a : auction) (ties : tie_rule).

  (** ** The first-choice graph at the prices [p] *)

  Definition choices := None :: map Some (all_items a).

  Definition gain (p : item -> Q) i c := match c with Some j => value a i j - p j | None => 0 end.

  Definition affords (p : item -> Q) i c :=
    match c with Some j => below (p j) (max_price a i j) | None => true end.

  Definition affordable p i := filter (affords p i) choices.

  (** Lines 5 and 15. *)
  Definition best_gain p i := extreme Qmax (map (gain p i) (affordable p i)).

  Definition first_choices p i :=
    let u := best_gain p i in filter (fun c => Qle_bool u (gain p i c)) (affordable p i).

  (** ** Lines 3 and 4, and 13 and 14: a maximal alternating tree *)

  Definition prices s := level a (raised s).

  Definition holds s j i := match matched s i with Some c => same c (Some j) | None => false end.

  Definition holder s c := match c with Some j => find (holds s j) (all_bidders a) | _ => None end.

  (** The paper's T. Its S is [map fst tree]. *)
  Definition members s root (tree : list edge) :=
    root :: flat_map (fun c => match holder s c with Some i => [i] | _ => [] end) (map fst tree).

  Definition new_edges s root tree :=
    filter (fun e => negb (is_in (map fst tree) (fst e)))
      (flat_map (fun i => map (fun c => (c, i)) (first_choices (prices s) i))
        (members s root tree)).

  Fixpoint grow room s root tree :=
    match room, pick (which_edge ties s tree) (new_edges s root tree) with
    | S room, Some e => grow room s root (e :: tree)
    | _, _ => tree
    end.

  Definition maximal_tree s root := grow (length choices) s root [].

  (** Line 6: the dummy, and the items that nobody holds. *)
  Definition ends s (tree : list edge) := filter (fun c => is_none (holder s c)) (map fst tree).

  (** ** Lines 7 to 12: a raise *)

  (** Line 7. Unlike the printed line, it skips the items that a bidder cannot afford. *)
  Definition steps_out p (tree : list edge) i :=
    let u := best_gain p i in
    map (fun c => u - gain p i c)
      (filter (fun c => negb (is_in (map fst tree) c)) (affordable p i)).

  (** Line 8. *)
  Definition step_max (p : item -> Q) i c :=
    match c with
    | Some j => match max_price a i j with Limit m => [m - p j] | NoLimit => [] end
    | None => []
    end.

  (** Line 9. *)
  Definition delta s root tree :=
    let p := prices s in
    extreme Qmin (flat_map
      (fun i => steps_out p tree i ++ flat_map (step_max p i) (first_choices p i))
      (members s root tree)).

  (** Line 10. [Qred] only puts a fraction in lowest terms. *)
  Definition raise_prices s d (tree : list edge) :=
    fold_right (fun c f => match c with Some j => set j (Qred (prices s j + d)) f | _ => f end)
      (raised s) (map fst tree).

  (** Lines 11 and 12. *)
  Definition raise s root tree :=
    let f := raise_prices s (delta s root tree) tree in
    let keeps i :=
      match matched s i with Some c => is_in (first_choices (level a f) i) c | None => false end in
    let kept := filter keeps (all_bidders a) in
    {| matched i := if existsb (N.eqb i) kept then matched s i else None; raised := f |}.

  (** ** Line 16: each bidder on the path takes the choice below, and gives up the one above *)

  Fixpoint augment (before : bidder -> option choice) (tree : list edge) c :=
    match tree with
    | [] => before
    | (c', i) :: older =>
      if same c c' then
        let after :=
          match before i with Some above => augment before older above | _ => before end in
        fun b => if (b =? i)%N then Some c else after b
      else augment before older c
    end.

  (** ** The loops. They give [None] if the fuel runs out, which it never does. *)

  (** Lines 3 to 16. *)
  Fixpoint place fuel s root :=
    let tree := maximal_tree s root in
    match pick (which_end ties s) (ends s tree), fuel with
    | Some c, _ => Some {| matched := augment (matched s) tree c; raised := raised s |}
    | None, S fuel => place fuel (raise s root tree) root
    | None, O => None
    end.

  Definition enough_fuel :=
    let n := length (all_bidders a) in let k := length choices in (S (n * k) * S (n + k))%nat.

  Definition unmatched s := filter (fun i => is_none (matched s i)) (all_bidders a).

  (** Line 2. *)
  Fixpoint place_all fuel s :=
    match pick (which_root ties s) (unmatched s), fuel with
    | None, _ => Some s
    | Some root, S fuel =>
      match place enough_fuel s root with Some s => place_all fuel s | None => None end
    | Some _, O => None
    end.

  (** Lines 1 and 17. *)
  Definition start := {| matched _ := None; raised := at_reserves |}.

  Definition result s :=
    {| item_of i := match matched s i with Some c => c | None => None end; price := prices s |}.

  Definition method := option_map result (place_all enough_fuel start).
End Algorithm_1.

Definition first_candidate :=
  {| which_root _ _ := O; which_edge _ _ _ := O; which_end _ _ := O |}.
