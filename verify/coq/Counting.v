(** * Pairs without a cycle have more rivals than items *)

From Coq Require Import Bool List NArith Lia.
From ExactAuction Require Import Groups Checker.
Import ListNotations.

(** Take some of the pairs, and any non-empty list with the groups of all their rivals. Each pair
    joins two groups, so the list is longer than the number of pairs. *)
Lemma more_groups_than_pairs (chosen : listing -> bool) s : forall g groups,
  coherent g -> no_cycle g s = true -> groups <> [] ->
  (forall l i, In l (filter chosen s) -> In i (rivals l) -> In (group g i) groups) ->
  (length (filter chosen s) < length groups)%nat.
Proof.
  induction s as [| l rest IH]; intros g groups Hg Hforest Hsome Hcover.
  { destruct groups; [easy | cbn; lia]. }
  apply andb_true_iff in Hforest as [Hapart%negb_true_iff%N.eqb_neq Hforest].
  destruct (join_renames g _ _ Hg Hapart) as (Hjoined & x & y & Hends & Hrenamed).
  cbn [filter] in *. destruct (chosen l).
  - assert (Hends_in : x <> y /\ In x groups /\ In y groups).
    { destruct Hends as [[-> ->] | [-> ->]]; repeat split; auto; apply (Hcover l); cbn; auto. }
    destruct Hends_in as (Hxy & Hx & Hy). apply (in_in_remove N.eq_dec _ (not_eq_sym Hxy)) in Hy.
    enough (length (filter chosen rest) < length (remove N.eq_dec x groups))%nat.
    { pose proof (remove_length_lt N.eq_dec groups x Hx). cbn [length]. lia. }
    apply (IH _ _ Hjoined Hforest); [intro Hempty; now rewrite Hempty in Hy |].
    intros l' i Hl' Hi. rewrite Hrenamed. unfold rename.
    destruct (N.eqb_spec (group g i) x); [assumption |].
    apply in_in_remove; [assumption | apply (Hcover l'); cbn [In]; auto].
  - rewrite <- (map_length (rename x y) groups).
    apply (IH _ _ Hjoined Hforest); [now destruct groups |].
    intros l' i Hl' Hi. rewrite Hrenamed. now apply in_map, (Hcover l').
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
  no_cycle singletons s = true ->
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
  assert (Hcover : forall l i, In l (filter chosen s) -> In i (rivals l) ->
    In (group singletons i) (nodup N.eq_dec contenders)).
  { intros l i Hl Hi. rewrite group_of_singleton. apply nodup_In, in_flat_map. now exists l. }
  destruct (nodup N.eq_dec contenders) as [| i others].
  - destruct (filter chosen s) as [| l]; [reflexivity |].
    destruct (Hcover l (rival_1 l)); cbn; auto.
  - apply (more_groups_than_pairs _ _ _ _ singletons_coherent Hforest) in Hcover; [lia | easy].
Qed.
