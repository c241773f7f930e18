(** * A stage lifts the floor under the prices *)

From Coq Require Import List NArith QArith Lqa.
From ExactAuction Require Import Spec Tables Groups Checker Reflection Envy Counting.

Definition stands_on a o f := forall j, is_item a j -> level a f j <= price o j.

Definition wins_below o (q : item -> Q) i := exists j, item_of o i = Some j /\ price o j < q j.

Lemma stands_on_reserves {a o} : allocation a o -> stands_on a o at_reserves.
Proof. intros Ho j Hj. unfold level, at_reserves. rewrite get_empty. now apply Ho. Qed.

Lemma lifted_is_listed a f s j :
  level a (lift f s) j = level a f j \/ exists l, In l s /\ listed l = j.
Proof.
  unfold level. induction s as [| l rest IH]; [now left |]. cbn [lift fold_right In].
  rewrite get_set. destruct (N.eqb_spec j (listed l)); [eauto |].
  destruct IH as [| (l' & ? & ?)]; eauto.
Qed.

Lemma check_indices_sound {a s l i} :
  check_indices a s = Accepted -> In l s -> In i (rivals l) ->
  is_item a (listed l) /\ is_bidder a i.
Proof.
  intros H Hl Hi. apply each_accepted with (2 := Hl), both_accepted in H as [Hitem Hrivals].
  apply each_accepted with (2 := Hi) in Hrivals. now read_rules.
Qed.

(** The heart of every theorem. Call an item cheap if it costs less than the stage says. If each
    rival for a cheap item wins a cheap item, for whatever reason, then no item is cheap. *)
Lemma no_item_is_cheap a o f s :
  let q := level a (lift f s) in
  allocation a o -> stands_on a o f ->
  check_indices a s = Accepted -> no_cycle singletons s = true ->
  (forall l i, In l s -> In i (rivals l) ->
    price o (listed l) < q (listed l) -> wins_below o q i) ->
  stands_on a o (lift f s).
Proof.
  intros q Ho Hfloor Hindices Hforest Hrivals.
  set (cheap := fun l => less (price o (listed l)) (q (listed l))).
  assert (Hlisted : forall j, is_item a j -> price o j < q j ->
    exists l, In l (filter cheap s) /\ listed l = j).
  { intros j Hj Hcheap. destruct (lifted_is_listed a f s j) as [Hsame | (l & Hl & <-)].
    - specialize (Hfloor j Hj). unfold q in Hcheap. rewrite Hsame in Hcheap. lra.
    - exists l. rewrite filter_In. unfold cheap. now rewrite less_iff. }
  assert (Hwinners : forall i, In i (flat_map rivals (filter cheap s)) ->
    is_bidder a i /\ wins_below o q i).
  { intros i (l & [Hl Hcheap%less_iff]%filter_In & Hi)%in_flat_map.
    split; [apply (check_indices_sound Hindices Hl Hi) | eauto]. }
  assert (Hnone : filter cheap s = nil).
  { apply (rivals_outnumber_items _ _ (item_of o) Hforest).
    - intros i (Hi & j & Hwon & Hcheap)%Hwinners.
      destruct (Hlisted j) as (l & Hl & <-); eauto using won_is_item.
    - intros i i' (Hi & j & Hwon & _)%Hwinners [Hi' _]%Hwinners Hsame.
      apply (one_winner _ _ Ho i i' j); congruence. }
  intros j Hj. apply Qnot_lt_le. intros (l & Hl & _)%(Hlisted j Hj). now rewrite Hnone in Hl.
Qed.

(** Rules 5.3 and 5.4 give a content bidder that reason: she prefers a cheap item of hers to having
    nothing, and to every item that is not cheap. *)
Lemma content_rival_wins_below (m : market) o q j i :
  no_negative_reserve m -> allocation m o -> is_bidder m i -> is_item m j ->
  content m o i -> check_rival m q j i = Accepted -> price o j < q j -> wins_below o q i.
Proof.
  intros Hreserves Ho Hi Hj [Haffords _ Henvy] [Hwithin Hbest]%both_accepted Hcheap. read_rules.
  specialize (Henvy j Hj (below_if_cheaper _ _ _ Hcheap Hwithin)).
  unfold surplus, wins_below in *. destruct (item_of o i) as [won |] eqn:Hwon.
  - exists won. split; [reflexivity |]. apply Qnot_le_lt. intro Hdear.
    enough (value m i won - price o won <= best m i q) by lra.
    apply best_bounds_dearer; eauto using price_not_negative, won_is_item.
  - pose proof (best_not_negative m i q). lra.
Qed.

(** So an accepted stage holds wherever each rival is content, or wins a cheap item anyway. *)
Lemma stage_lifts_floor (m : market) o f s :
  no_negative_reserve m -> allocation m o -> stands_on m o f ->
  check_indices m s = Accepted -> check_stage m f s = Accepted ->
  (forall l i, In l s -> In i (rivals l) -> is_bidder m i ->
    content m o i \/ wins_below o (level m (lift f s)) i) ->
  stands_on m o (lift f s).
Proof.
  intros Hreserves Ho Hfloor Hindices [_ [Hrivals Hforest]%both_accepted]%both_accepted Hreason.
  read_rules. apply no_item_is_cheap; try assumption.
  intros l i Hl Hi Hcheap. destruct (check_indices_sound Hindices Hl Hi) as [Hitem Hbidder].
  destruct (Hreason l i Hl Hi Hbidder) as [Hcontent |]; [| assumption].
  apply (content_rival_wins_below m o _ (listed l)); try assumption.
  exact (each_accepted (each_accepted Hrivals l Hl) i Hi).
Qed.

Lemma content_rivals_lift_floor (m : market) o stages : forall f,
  no_negative_reserve m -> allocation m o -> stands_on m o f ->
  for_each stages (check_indices m) = Accepted -> check_stages m f stages = Accepted ->
  (forall i, In i (rivals_in stages) -> is_bidder m i -> content m o i) ->
  stands_on m o (fold_left lift stages f).
Proof.
  induction stages as [| s rest IH]; [easy |].
  intros f Hreserves Ho Hfloor [Hs Hindices]%both_accepted [Hstage Hrest]%both_accepted Hcontent.
  apply IH; try assumption.
  - apply stage_lifts_floor; try assumption. intros l i Hl Hi Hbidder. left.
    apply Hcontent; [| assumption]. apply in_or_app. left. apply in_flat_map. now exists l.
  - intros i Hi. apply Hcontent, in_or_app. now right.
Qed.
