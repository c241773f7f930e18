(** * Pairs without a cycle have more rivals than items *)

From Coq Require Import Bool List NArith Lia.
From ExactAuction Require Import Checker.
Import ListNotations.

(** Take some of the pairs, and any non-empty list with the groups of all their rivals. Each pair
    joins two groups, so the list is longer than the number of pairs. *)
Lemma more_groups_than_pairs (chosen : listing -> bool) s : forall group groups,
  no_cycle group s = true -> groups <> [] ->
  (forall l i, In l (filter chosen s) -> In i (rivals l) -> In (group i) groups) ->
  (length (filter chosen s) < length groups)%nat.
Proof.
  induction s as [| l rest IH]; intros group groups Hforest Hsome Hcover.
  { destruct groups; [easy | cbn; lia]. }
  apply andb_true_iff in Hforest as [Hapart%negb_true_iff%N.eqb_neq Hforest].
  set (x := group (rival_1 l)) in *. set (y := group (rival_2 l)) in *.
  cbn [filter] in *. destruct (chosen l).
  - assert (Hx : In x groups) by (apply (Hcover l); cbn; auto).
    assert (Hy : In y (remove N.eq_dec x groups)).
    { apply in_in_remove; [auto | apply (Hcover l); cbn; auto]. }
    enough (length (filter chosen rest) < length (remove N.eq_dec x groups))%nat.
    { pose proof (remove_length_lt N.eq_dec groups x Hx). cbn [length]. lia. }
    apply (IH _ _ Hforest); [intro Hempty; now rewrite Hempty in Hy |].
    intros l' i Hl' Hi. unfold merge. destruct (N.eqb_spec (group i) x); [assumption |].
    apply in_in_remove; [assumption | apply (Hcover l'); cbn [In]; auto].
  - rewrite <- (map_length (merge x y) groups). apply (IH _ _ Hforest); [now destruct groups |].
    intros l' i Hl' Hi. now apply in_map, (Hcover l').
Qed.

Lemma pigeonhole {A B} (f : A -> B) xs : forall ys,
  NoDup xs -> (forall x, In x xs -> In (f x) ys) ->
  (forall x x', In x xs -> In x' xs -> f x = f x' -> x = x') ->
  (length xs <= length ys)%nat.
Proof.
  intros ys Hdistinct Hinto Hinjective. rewrite <- (map_length f). apply NoDup_incl_length.
  - clear Hinto. induction Hdistinct as [| x rest Hnew _ IH]; constructor.
    + intros (x' & Hsame & Hx')%in_map_iff. apply Hnew.
      rewrite <- (Hinjective x' x); cbn; auto.
    + apply IH. intros. apply Hinjective; cbn; auto.
  - intros y (x & <- & Hx)%in_map_iff. auto.
Qed.

(** The rivals of the chosen listings cannot each win a chosen item of her own. *)
Lemma rivals_outnumber_items (chosen : listing -> bool) s (won : N -> option N) :
  let contenders := flat_map rivals (filter chosen s) in
  no_cycle (fun i => i) s = true ->
  (forall i, In i contenders -> exists l, In l (filter chosen s) /\ won i = Some (listed l)) ->
  (forall i i', In i contenders -> In i' contenders -> won i = won i' -> i = i') ->
  filter chosen s = [].
Proof.
  intros contenders Hforest Hwins Honce.
  assert (Hfew : (length (nodup N.eq_dec contenders) <= length (filter chosen s))%nat).
  { rewrite <- (map_length (fun l => Some (listed l))). apply (pigeonhole won).
    - apply NoDup_nodup.
    - intros i (l & Hl & ->)%nodup_In%Hwins. now apply (in_map (fun l => Some (listed l))).
    - intros i i' Hi%nodup_In Hi'%nodup_In. now apply Honce. }
  assert (Hcover : forall l i,
    In l (filter chosen s) -> In i (rivals l) -> In i (nodup N.eq_dec contenders)).
  { intros l i Hl Hi. apply nodup_In, in_flat_map. now exists l. }
  destruct (nodup N.eq_dec contenders) as [| i others].
  - destruct (filter chosen s) as [| l]; [reflexivity |].
    destruct (Hcover l (rival_1 l)); cbn; auto.
  - apply (more_groups_than_pairs _ _ _ _ Hforest) in Hcover; [lia | easy].
Qed.
