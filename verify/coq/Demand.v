(** * What the method's building blocks mean *)

From Coq Require Import Bool List NArith QArith Qminmax Lia Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Method.
Import ListNotations.

Lemma pick_spec {A} position (xs : list A) :
  match pick position xs with Some x => In x xs | None => xs = [] end.
Proof.
  destruct xs as [| x rest]; [easy |]. unfold pick.
  destruct (nth_in_or_default (position (x :: rest)) (x :: rest) x) as [| ->]; [easy | now left].
Qed.

Lemma same_spec c c' : reflect (c = c') (same c c').
Proof.
  destruct c as [j |], c' as [j' |]; cbn; try destruct (N.eqb_spec j j'); constructor; congruence.
Qed.

Lemma is_in_spec cs c : reflect (In c cs) (is_in cs c).
Proof.
  apply iff_reflect. unfold is_in. rewrite existsb_exists. split.
  - exists c. now destruct (same_spec c c).
  - intros (c' & Hin & Hsame). now destruct (same_spec c c') as [-> |].
Qed.

Lemma not_is_in cs c : negb (is_in cs c) = true <-> ~ In c cs.
Proof. destruct (is_in_spec cs c); cbn; intuition easy. Qed.

Lemma extreme_in better xs x :
  (forall x y, better x y = x \/ better x y = y) -> In x xs -> In (extreme better xs) xs.
Proof.
  intro Hone. destruct xs as [| first rest]; [easy | intros _]. cbn [extreme].
  induction rest as [| y rest IH]; [now left |]. cbn [fold_right].
  destruct (Hone y (fold_right better first rest)) as [-> | ->]; cbn [In] in *; tauto.
Qed.

Lemma greatest_spec xs x : In x xs -> In (extreme Qmax xs) xs /\ x <= extreme Qmax xs.
Proof.
  intro Hx. split.
  - apply extreme_in with (2 := Hx). intros y z. unfold Qmax, GenericMinMax.gmax.
    destruct (y ?= z); auto.
  - destruct xs as [| first rest]; [easy |]. cbn [extreme].
    induction rest as [| y rest IH]; cbn [fold_right In] in *.
    + destruct Hx as [-> | []]. apply Qle_refl.
    + apply Q.max_le_iff. destruct Hx as [| [-> |]]; auto using Qle_refl.
Qed.

Lemma least_spec xs x : In x xs -> In (extreme Qmin xs) xs /\ extreme Qmin xs <= x.
Proof.
  intro Hx. split.
  - apply extreme_in with (2 := Hx). intros y z. unfold Qmin, GenericMinMax.gmin.
    destruct (y ?= z); auto.
  - destruct xs as [| first rest]; [easy |]. cbn [extreme].
    induction rest as [| y rest IH]; cbn [fold_right In] in *.
    + destruct Hx as [-> | []]. apply Qle_refl.
    + apply Q.min_le_iff. destruct Hx as [| [-> |]]; auto using Qle_refl.
Qed.

(** A stricter filter keeps fewer entries, or the very same. *)
Lemma fewer_or_same {A} (f g : A -> bool) xs :
  (forall x, f x = true -> g x = true) ->
  (length (filter f xs) < length (filter g xs))%nat \/ filter f xs = filter g xs.
Proof.
  intro Hstricter. induction xs as [| x rest IH]; [now right |]. specialize (Hstricter x). cbn.
  destruct (f x), (g x); [| now discriminate Hstricter | |]; cbn; destruct IH as [| ->]; auto; lia.
Qed.

Section Demand.
  Context (a : auction).

  Definition can_have p i c := In c (choices a) /\ affords a p i c = true.

  (** An edge of the first-choice graph. *)
  Definition wants p i c :=
    can_have p i c /\ forall c', can_have p i c' -> gain a p i c' <= gain a p i c.

  Lemma in_choices j : In (Some j) (choices a) <-> is_item a j.
  Proof.
    rewrite <- in_all_items. split.
    - now intros [| (j' & [= ->] & Hj)%in_map_iff].
    - right. now apply in_map.
  Qed.

  Lemma can_have_dummy p i : can_have p i None.
  Proof. split; [now left | reflexivity]. Qed.

  Lemma in_affordable p i c : In c (affordable a p i) <-> can_have p i c.
  Proof. apply filter_In. Qed.

  Lemma best_gain_bounds {p i c} : can_have p i c -> gain a p i c <= best_gain a p i.
  Proof. intro Hc. now apply greatest_spec, in_map, in_affordable. Qed.

  Lemma wants_iff p i c : wants p i c <-> can_have p i c /\ best_gain a p i <= gain a p i c.
  Proof.
    split; intros [Hc Hbest]; (split; [assumption |]).
    - apply in_affordable, (in_map (gain a p i)), greatest_spec in Hc as [Hattained _].
      apply in_map_iff in Hattained as (top & Htop & Hcan%in_affordable).
      unfold best_gain. rewrite <- Htop. auto.
    - intros c' Hc'%best_gain_bounds. lra.
  Qed.

  Lemma in_first_choices p i c : In c (first_choices a p i) <-> wants p i c.
  Proof. unfold first_choices. now rewrite filter_In, in_affordable, Qle_bool_iff, wants_iff. Qed.

  Lemma affords_if_no_dearer p q i c :
    (forall j, p j <= q j) -> affords a q i c = true -> affords a p i c = true.
  Proof. intro Hdearer. destruct c; [apply below_if_no_dearer, Hdearer | easy]. Qed.

  Lemma in_unmatched s i : In i (unmatched a s) <-> is_bidder a i /\ matched s i = None.
  Proof. unfold unmatched. rewrite filter_In, in_all_bidders. destruct (matched s i); easy. Qed.

  (** Each matched bidder holds a first choice, and no item has two holders. *)
  Record stable s : Prop := {
    holds_wanted : forall i c, matched s i = Some c -> is_bidder a i /\ wants (prices a s) i c;
    one_holder : forall i i' j, matched s i = Some (Some j) -> matched s i' = Some (Some j) ->
      i = i' }.

  Lemma holder_iff {s} c i :
    stable s -> holder a s c = Some i <-> c <> None /\ matched s i = Some c.
  Proof.
    intro Hs. destruct c as [j |]; [| easy]. cbn [holder].
    assert (Hholds : forall i, holds s j i = true <-> matched s i = Some (Some j)).
    { intro b. unfold holds. destruct (matched s b) as [c |]; [| easy].
      destruct (same_spec c (Some j)); split; congruence. }
    split; [now intros [_ Hi%Hholds]%find_some |]. intros [_ Hi].
    destruct (find _ _) as [b |] eqn:Hfound.
    - apply find_some in Hfound as [_ Hb%Hholds]. f_equal. now apply (one_holder s Hs b i j).
    - apply find_none with (x := i) in Hfound; [apply Hholds in Hi; congruence |].
      now apply in_all_bidders, (holds_wanted s Hs i (Some j)).
  Qed.
End Demand.
