(** * The rematch condition, and what an unproblematic raise leaves possible

    Section 2 of the paper. *)

From Coq Require Import Bool List NArith QArith Lia.
From ExactAuction Require Import Spec Tables Checker Reflection Method Demand Trees Raises.
Import ListNotations.

(** The tree's edges from [c] up to the root, or none if [c] is not in the tree. *)
Fixpoint path s (tree : list edge) c :=
  match tree with
  | [] => []
  | (c', i) :: older =>
    if same c c' then (c', i) :: match matched s i with Some up => path s older up | _ => [] end
    else path s older c
  end.

(** All items whose holders are priced out lie on one path, and no edge of that path is priced out.
    The paper says the same by ruling out the two ways in which it can fail. *)
Definition unproblematic a s root tree lowest :=
  let q := prices a (raise a s root tree) in
  let held c := match holder a s c with Some i => affords a q i c | None => true end in
  forallb (fun c => held c || is_in (map fst (path s tree lowest)) c) (map fst tree) &&
  forallb (fun e => affords a q (snd e) (fst e)) (path s tree lowest).

(** The states that the method reaches without a problematic raise, with any ties at each step. *)
Inductive rematch_run a : state -> Prop :=
  | by_start : rematch_run a start
  | by_augmenting ties root c s : rematch_run a s ->
    let tree := maximal_tree a ties s root in
    In root (unmatched a s) -> In c (ends a s tree) ->
    rematch_run a {| matched := augment (matched s) tree c; raised := raised s |}
  | by_raising ties root lowest s : rematch_run a s ->
    let tree := maximal_tree a ties s root in
    In root (unmatched a s) -> ends a s tree = [] -> unproblematic a s root tree lowest = true ->
    rematch_run a (raise a s root tree).

(** ** Counting *)

Record matching (pairs : bidder -> item -> Prop) : Prop := {
  one_item_each : forall i j j', pairs i j -> pairs i j' -> j = j';
  one_bidder_each : forall i i' j, pairs i j -> pairs i' j -> i = i' }.

Lemma onto_or_longer (R : N -> N -> Prop) y0 xs : forall ys,
  (forall x x' y, R x y -> R x' y -> x = x') -> NoDup xs -> In y0 ys ->
  (forall x, In x xs -> exists y, In y ys /\ R x y) ->
  (exists x, In x xs /\ R x y0) \/ (length xs < length ys)%nat.
Proof.
  induction xs as [| x rest IH]; intros ys Hinjective Hxs Hy0 Hinto.
  { right. destruct ys; [easy | cbn; lia]. }
  apply NoDup_cons_iff in Hxs as [Hnew Hrest].
  destruct (Hinto x (or_introl eq_refl)) as (y & Hy & Hxy).
  destruct (N.eq_dec y0 y) as [-> |]; [left; exists x; cbn; auto |].
  destruct (IH (remove N.eq_dec y ys)) as [(x' & ? & ?) |]; auto using in_in_remove.
  - intros x' Hx'. destruct (Hinto x' (or_intror Hx')) as (y' & Hy' & Hxy'). exists y'.
    split; [apply in_in_remove |]; try assumption. intros ->.
    now rewrite (Hinjective x x' y) in Hnew.
  - left. exists x'. cbn. auto.
  - right. pose proof (remove_length_lt N.eq_dec ys y Hy). cbn [length]. lia.
Qed.

(** If the holders of some items all get one of those items, then nobody else gets one. *)
Lemma only_holders_get a (among : item -> bool) has gets i0 j0 :
  matching has -> matching gets ->
  (forall j, is_item a j -> among j = true ->
    exists i j', has i j /\ gets i j' /\ is_item a j' /\ among j' = true) ->
  gets i0 j0 -> is_item a j0 -> among j0 = true -> exists j, has i0 j /\ among j = true.
Proof.
  intros [Hhas _] [_ Hgets] Hclosed Hi0 Hj0 Hamong.
  set (these := nodup N.eq_dec (filter among (all_items a))).
  assert (Hthese : forall j, In j these <-> is_item a j /\ among j = true).
  { intro j. unfold these. now rewrite nodup_In, filter_In, in_all_items. }
  destruct (onto_or_longer (fun j j' => exists i, has i j /\ gets i j') j0 these these)
    as [(j & [_ Hj]%Hthese & i & Hi & Hgot) |]; [| apply NoDup_nodup | now apply Hthese | | | lia].
  - intros j j' got (i & Hi & Hgot) (i' & Hi' & Hgot'). rewrite (Hgets i i' got) in Hi; eauto.
  - intros j [Hj Hin]%Hthese. destruct (Hclosed j Hj Hin) as (i & j' & ? & ? & ?).
    exists j'. rewrite Hthese. eauto.
  - rewrite (Hgets i0 i j0); eauto.
Qed.

Section A_tree_with_no_end.
  Context (a : auction) (s : state) (root : bidder) (tree : list edge).
  Context (Hstable : stable a s) (Hwaiting : matched s root = None).
  Context (Htree : alternating a s root tree) (Hstuck : ends a s tree = []).

  Let inside j := In (Some j) (map fst tree).

  (** The tree is strictly overdemanded: no part of it can serve all members who want that part. *)
  Lemma overdemanded (among : item -> bool) gets :
    matching gets ->
    (forall i j, member s root tree i -> wants a (prices a s) i (Some j) -> among j = true ->
      exists j', gets i j' /\ is_item a j' /\ inside j' /\ among j' = true) ->
    forall j, inside j -> among j <> true.
  Proof.
    intros Hgets Hserved.
    enough (Hparts : forall part, alternating a s root part -> incl part tree ->
      forall j, In (Some j) (map fst part) -> among j <> true)
        by exact (Hparts _ Htree (incl_refl _)).
    induction 1 as [| c i older _ IH Hi]; [easy |]. intros [Hin Holder]%incl_cons_inv j.
    intros [[= ->] | Hj]; [intro Hamong | now apply IH].
    destruct (edges_are_wanted _ _ _ Htree Hin) as [Hmember Hwants].
    destruct (Hserved i j Hmember Hwants Hamong) as (got & Hgot & Hitem & Hinside & Hin').
    assert (Hboth : forall j, is_in (map fst tree) (Some j) && among j = true <->
      inside j /\ among j = true).
    { intro x. now rewrite andb_true_iff, <- (reflect_iff _ _ (is_in_spec _ _)). }
    destruct (only_holders_get a (fun j => is_in (map fst tree) (Some j) && among j)
      (fun i j => matched s i = Some (Some j)) gets i got) as (held & Hheld & [_ Hbad]%Hboth);
      try assumption.
    - split; [congruence | apply Hstable].
    - intros x _ [Hx Hxamong]%Hboth.
      destruct (all_are_held a s tree Hstable Hstuck _ Hx) as (_ & h & _ & _ & Hh).
      destruct (Hserved h x) as (x' & ? & ? & ?); [right; eauto | now apply Hstable | assumption |].
      exists h, x'. now rewrite Hboth.
    - now apply Hboth.
    - destruct Hi as [| (held' & ? & Hold)]; [congruence |]. apply (IH Holder held'); congruence.
  Qed.

  (** ** Shifting the items along a path *)

  Lemma path_in_tree part : forall c, incl (path s part c) part.
  Proof.
    induction part as [| [c' i] older IH]; intro c; [easy |]. cbn [path].
    destruct (same c c'); [| now apply incl_tl].
    apply incl_cons; [now left |]. destruct (matched s i); [now apply incl_tl | easy].
  Qed.

  Lemma path_starts part c : In c (map fst part) -> In c (map fst (path s part c)).
  Proof.
    induction part as [| [c' i] older IH]; [easy |]. cbn [path].
    destruct (same_spec c c'); [now left |]. intros [| Hc]; [cbn in *; congruence | auto].
  Qed.

  (** A bidder on the path gives up an item of the path other than its lowest, and is on it once. *)
  Lemma path_spec {part} : alternating a s root part -> forall c c1 i, In (c1, i) (path s part c) ->
    (forall up, matched s i = Some up -> up <> c /\ In up (map fst (path s part c))) /\
    (forall c2, In (c2, i) (path s part c) -> c1 = c2).
  Proof.
    induction 1 as [| c' i' older Holder IH Hi' _ Hnew]; intros c c1 i; [easy |]. cbn [path].
    destruct (same_spec c c') as [<- |]; [| apply IH].
    assert (Hup : forall b up, member s root older b -> matched s b = Some up ->
      up <> c /\ In up (map fst older)).
    { intros b up [| (j & ? & ?)] ?; [congruence | split; congruence]. }
    destruct (matched s i') as [above |] eqn:Habove.
    2: { intros [[= <- <-] | []]. split; [congruence | now intros c2 [[=] | []]]. }
    assert (Honce : forall c2, ~ In (c2, i') (path s older above)).
    { intros c2 Hin. now apply (proj1 (IH _ _ _ Hin) _ Habove). }
    intros [[= <- <-] | Hin]; split.
    - intros up Hheld. destruct (Hup i' up Hi' Hheld). split; [assumption | right].
      replace above with up by congruence. now apply path_starts.
    - now intros c2 [[=] | ?%Honce].
    - intros up Hheld. split; [| right; now apply (IH _ _ _ Hin)].
      apply path_in_tree, (edges_are_wanted _ _ _ Holder) in Hin as [Hi _]. now apply (Hup i).
    - intros c2 [[= <- <-] | Hin2]; [now apply Honce in Hin | now apply (IH _ _ _ Hin)].
  Qed.

  Lemma one_parent {part} c i i' :
    alternating a s root part -> In (c, i) part -> In (c, i') part -> i = i'.
  Proof.
    induction 1 as [| c' b older _ IH _ _ Hnew]; [easy |].
    assert (Hnot : forall i, ~ In (c', i) older) by now intros x ?%(in_map fst).
    intros [[= -> ->] | Hi] [[=] | Hi']; subst; auto; edestruct Hnot; eassumption.
  Qed.

  (** After an unproblematic raise, each item of the tree can go to a member who wanted it before,
      and can still afford it. *)
  Lemma all_can_be_resold lowest : unproblematic a s root tree lowest = true ->
    exists resold, matching resold /\ (forall j, inside j -> exists i, resold i j) /\
      forall i j, resold i j -> member s root tree i /\ wants a (prices a s) i (Some j) /\
        affords a (prices a (raise a s root tree)) i (Some j) = true.
  Proof.
    intros [Hlost Hopen]%andb_true_iff. rewrite forallb_forall in Hlost, Hopen.
    pose proof (path_in_tree tree lowest) as Hincl. pose proof (path_spec Htree lowest) as Hspec.
    set (line := path s tree lowest) in *.
    exists (fun i j => In (Some j, i) line \/
      matched s i = Some (Some j) /\ inside j /\ ~ In (Some j) (map fst line)).
    split; [split | split].
    - intros i j j' [Hj | (Hj & _ & Hoff)] [Hj' | (Hj' & _ & Hoff')]; [| | | congruence].
      + now apply (Hspec _ _ Hj) in Hj' as [=].
      + now apply (Hspec _ _ Hj) in Hj'.
      + now apply (Hspec _ _ Hj') in Hj.
    - intros i i' j [Hi | (Hi & _ & Hoff)] [Hi' | (Hi' & _ & Hoff')].
      + apply (one_parent (Some j) i i' Htree); auto.
      + now apply (in_map fst) in Hi.
      + now apply (in_map fst) in Hi'.
      + now apply (one_holder a s Hstable i i' j).
    - intros j Hj. destruct (is_in_spec (map fst line) (Some j)) as [Hon |].
      + apply in_map_iff in Hon as ([c i] & [= ->] & Hon). eauto.
      + destruct (all_are_held a s tree Hstable Hstuck _ Hj) as (_ & h & _ & _ & Hh). eauto.
    - intros i j [Hon | (Hi & Hj & Hoff)].
      + destruct (edges_are_wanted _ _ _ Htree (Hincl _ Hon)). now apply Hopen in Hon.
      + split; [right; eauto | split; [now apply Hstable |]]. specialize (Hlost _ Hj).
        rewrite (proj2 (holder_iff a (Some j) i Hstable)) in Hlost by easy.
        destruct (is_in_spec (map fst line) (Some j)); [easy | now rewrite orb_false_r in Hlost].
  Qed.
End A_tree_with_no_end.

(** ** The condition can hold where a limit is reached, and can fail *)

Definition two_limits m m' := market_of [[Bid 0 5 (Limit m)]; [Bid 0 5 (Limit m')]] [0].

Example outbid_meets_rematch :
  exists s, rematch_run (two_limits 1 2) s /\ unmatched (two_limits 1 2) s = [].
Proof.
  pose proof (by_start (two_limits 1 2)) as Hrun.
  apply (by_augmenting _ first_candidate 0%N (Some 0%N)) in Hrun; [| vm_compute; auto ..].
  apply (by_raising _ first_candidate 1%N (Some 0%N)) in Hrun; [| vm_compute; auto ..].
  apply (by_augmenting _ first_candidate 1%N (Some 0%N)) in Hrun; [| vm_compute; auto ..].
  apply (by_augmenting _ first_candidate 0%N None) in Hrun; [| vm_compute; auto ..].
  eexists. split; [exact Hrun | vm_compute; reflexivity].
Qed.

Example tied_limits_are_problematic lowest :
  let s := {| matched i := if (i =? 0)%N then Some (Some 0%N) else None; raised := at_reserves |} in
  unproblematic (two_limits 1 1) s 1%N [(Some 0%N, 1%N)] lowest = false.
Proof. destruct lowest as [[] |]; vm_compute; reflexivity. Qed.
