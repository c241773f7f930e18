(** * Algorithm 1 ends in the bidder-optimal outcome: Theorem 1, without its bound on time *)

From Coq Require Import Bool List PeanoNat NArith QArith Lia Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy Soundness.
From ExactAuction Require Import Method Demand Trees Forced Raises.
Import ListNotations.

Section The_loops.
  Context (a : auction) (ties : tie_rule).

  Let n := length (all_bidders a).
  Let k := length (choices a).

  (** Pricing out one pair outweighs all that can happen to the tree or to the unmatched bidders. *)
  Let weight s := (length (open_pairs a s) * S (n + k))%nat.
  Let work_left s := (weight s + length (unmatched a s))%nat.

  Lemma filter_is_shorter {A} f (xs : list A) : (length (filter f xs) <= length xs)%nat.
  Proof. induction xs as [| x rest IH]; cbn; [| destruct (f x); cbn]; lia. Qed.

  Lemma few_unmatched s : (length (unmatched a s) <= n)%nat.
  Proof. apply filter_is_shorter. Qed.

  Lemma fuel_is_enough s : (weight s + n + k < enough_fuel a)%nat.
  Proof.
    assert (length (open_pairs a s) <= n * k)%nat.
    { unfold n, k. rewrite <- prod_length. apply filter_is_shorter. }
    unfold enough_fuel, weight. fold n k. nia.
  Qed.

  Lemma place_spec root fuel : forall s,
    stable a s -> forced a (raised s) -> is_bidder a root -> matched s root = None ->
    (weight s + k < fuel + length (map fst (maximal_tree a ties s root)))%nat ->
    exists s', place a ties fuel s root = Some s' /\
      stable a s' /\ forced a (raised s') /\ (work_left s' < work_left s)%nat.
  Proof.
    induction fuel as [| fuel IH]; intros s Hstable Hforced Hroot Hwaiting Hfuel;
      destruct (maximal_tree_spec a s root Hstable ties) as [Htree Hmaximal];
      pose proof (tree_is_small _ _ _ Htree) as Hsmall; fold k in Hsmall; [lia |].
    cbn [place]. set (tree := maximal_tree a ties s root) in *.
    pose proof (pick_spec (which_end ties s) (ends a s tree)) as Hpick.
    destruct (pick _ _) as [c |].
    - destruct (augment_spec a s root Hstable Hroot Hwaiting tree c Htree Hpick).
      eexists. do 3 (split; [eassumption || reflexivity |]). apply Nat.add_lt_mono_l. assumption.
    - destruct (raise_is_stable a s root tree) as [Hstable' Hwaiting']; try assumption.
      assert (Hforced' : forced a (raised (raise a s root tree))) by now apply raise_is_forced.
      pose proof (raise_makes_progress a s root tree) as Hprogress.
      set (next := raise a s root tree) in *.
      assert (Hless : (work_left next <= work_left s /\
        weight next + k < fuel + length (map fst (maximal_tree a ties next root)))%nat).
      { unfold work_left, weight in *.
        destruct Hprogress as [Hfewer | (-> & -> & Hgrows)]; try assumption.
        - pose proof (few_unmatched next). apply (Nat.mul_le_mono_r _ _ (S (n + k))) in Hfewer. lia.
        - specialize (Hgrows _ (proj2 (maximal_tree_spec a next root Hstable' ties))). lia. }
      destruct Hless as [Hwork Hless].
      destruct (IH next Hstable' Hforced' Hroot Hwaiting' Hless) as (s' & ? & ? & ? & ?).
      exists s'. do 3 (split; [assumption |]). lia.
  Qed.

  Lemma place_all_spec fuel : forall s,
    stable a s -> forced a (raised s) -> (work_left s < fuel)%nat ->
    exists s', place_all a ties fuel s = Some s' /\
      stable a s' /\ forced a (raised s') /\ unmatched a s' = [].
  Proof.
    induction fuel as [| fuel IH]; intros s Hstable Hforced Hfuel; [lia |]. cbn [place_all].
    pose proof (pick_spec (which_root ties s) (unmatched a s)) as Hpick.
    destruct (pick _ _) as [root |]; [| now exists s].
    apply in_unmatched in Hpick as [Hroot Hwaiting].
    destruct (place_spec root (enough_fuel a) s) as (s' & -> & ? & ? & ?); try assumption.
    - pose proof (fuel_is_enough s). lia.
    - apply IH; [assumption | assumption | lia].
  Qed.

  Lemma result_is_envy_free s :
    stable a s -> forced a (raised s) -> unmatched a s = [] -> envy_free a (result a s).
  Proof.
    intros Hstable Hforced Hdone.
    assert (Hall : forall i, is_bidder a i -> matched s i = Some (item_of (result a s) i)).
    { intros i Hi. cbn. destruct (matched s i) eqn:Hmatched; [reflexivity |].
      destruct (@in_nil _ i). rewrite <- Hdone. now apply in_unmatched. }
    apply envy_free_if_content; [split |].
    - intros i j Hi%Hall Hwon. rewrite Hwon in Hi.
      now apply in_choices, (holds_wanted a s Hstable i).
    - intros i i' j Hi%Hall Hi'%Hall Hwon Hwon'. apply (one_holder a s Hstable i i' j); congruence.
    - intros j _. now apply forced_meets_reserves.
    - intros i (_ & [_ Haffords] & Hbest)%Hall%Hstable. split.
      + intros j Hwon. now rewrite Hwon in Haffords.
      + exact (Hbest None (can_have_dummy _ _ _)).
      + intros j Hj%in_choices Hbelow. exact (Hbest (Some j) (conj Hj Hbelow)).
  Qed.

  Lemma method_spec :
    exists s, method a ties = Some (result a s) /\ envy_free a (result a s) /\ forced a (raised s).
  Proof.
    destruct (place_all_spec (enough_fuel a) start) as (s & Hrun & ? & ? & ?).
    - easy.
    - constructor.
    - pose proof (fuel_is_enough start). pose proof (few_unmatched start). unfold work_left. lia.
    - exists s. unfold method. rewrite Hrun. auto using result_is_envy_free.
  Qed.
End The_loops.

Theorem method_optimal a ties :
  exists o, method a ties = Some o /\ envy_free a o /\ minimum_prices a o /\ bidder_optimal a o.
Proof.
  destruct (method_spec a ties) as (s & Hrun & Hfree & Hforced). exists (result a s).
  assert (minimum_prices a (result a s)) by (intros o j Ho; apply (forced_is_minimum Hforced Ho)).
  auto using optimal_if_cheapest.
Qed.

Theorem bidder_optimal_exists a : exists o, minimum_prices a o /\ bidder_optimal a o.
Proof. destruct (method_optimal a first_candidate) as (o & _ & _ & H). now exists o. Qed.
