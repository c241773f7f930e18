(** * Completeness: every auction has a certificate, with one stage for each raise *)

From Coq Require Import Bool List PeanoNat NArith QArith Qminmax FMapPositive Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy Method Demand Forced.
From ExactAuction Require Import Optimality.
Import ListNotations.

(** The lists are those of an auction: a bidder's bids are on items, and no two on the same. *)
Definition well_listed (m : market) := forall i, is_bidder m i ->
  NoDup (map bid_item (bids_of m i)) /\ forall b, In b (bids_of m i) -> is_item m (bid_item b).

Lemma bid_on_its_item bids b :
  NoDup (map bid_item bids) -> In b bids -> bid_on (bid_item b) bids = b.
Proof.
  unfold bid_on. induction bids as [| first rest IH]; [easy |]. cbn [map find].
  intros [Hnew Hrest]%NoDup_cons_iff [-> | Hb]; [now rewrite N.eqb_refl |].
  destruct (N.eqb_spec (bid_item first) (bid_item b)) as [Hsame |]; [| auto].
  destruct Hnew. rewrite Hsame. now apply in_map.
Qed.

Lemma best_at_most (m : market) i q bound :
  well_listed m -> is_bidder m i -> (forall c, can_have m q i c -> gain m q i c <= bound) ->
  best m i q <= bound.
Proof.
  intros Hlisted [Honce Hitems]%Hlisted Hbound.
  assert (Hbids : forall b, In b (bids_of m i) -> below (q (bid_item b)) (bid_limit b) = true ->
    bid_value b - q (bid_item b) <= bound).
  { intros b Hb. specialize (Hbound (Some (bid_item b))). unfold can_have in Hbound.
    rewrite in_choices in Hbound. cbn in Hbound. rewrite bid_on_its_item in Hbound; auto. }
  unfold best. clear Honce Hitems. induction (bids_of m i) as [| b rest IH]; cbn [fold_right].
  - exact (Hbound None (can_have_dummy _ _ _)).
  - destruct (below _ _) eqn:Hbelow; [apply Q.max_lub |]; auto with datatypes.
Qed.

Lemma check_feasible_complete a o :
  envy_free a o -> check_assignment a o = Accepted /\ check_feasible a o = Accepted.
Proof.
  intro Hfree. destruct (envy_free_allocation Hfree) as [Hitem Honce Habove]. split.
  { apply all_accepted. intros i Hi%in_all_bidders. destruct (item_of o i) eqn:Hwon; [| easy].
    now rewrite (proj2 (N.ltb_lt _ _) (Hitem i _ Hi Hwon)). }
  unfold check_feasible. rewrite !all_accepted; [easy | |].
  - intros i Hin. destruct (item_of o i) as [j |] eqn:Hwon; [| easy].
    assert (Hfirst : get 0%N (first_winners a o) j = i).
    { unfold first_winners. generalize (fun b => proj1 (in_all_bidders a b)). intro Hall.
      pose proof (Hall i Hin) as Hi. induction (all_bidders a) as [| b rest IH]; [easy |].
      cbn [fold_right]. destruct (item_of o b) as [j' |] eqn:Hb.
      - rewrite get_set. destruct (N.eqb_spec j j') as [<- |].
        + apply (Honce b i j); auto with datatypes.
        + destruct Hin; [congruence | auto with datatypes].
      - destruct Hin; [congruence | auto with datatypes]. }
    apply in_all_bidders, (envy_free_content Hfree) in Hin as [Haffords Hloss _].
    unfold surplus in Hloss. rewrite Hwon in Hloss.
    rewrite Hfirst, N.eqb_refl, Haffords by assumption.
    rewrite (proj2 (Qle_bool_iff _ _)); [easy | lra].
  - now intros j ->%in_all_items%Habove%Qle_bool_iff.
Qed.

Lemma check_no_envy_complete (m : market) o :
  well_listed m -> no_negative_reserve m -> envy_free m o -> check_no_envy m o = Accepted.
Proof.
  intros Hlisted Hreserves Hfree. pose proof (envy_free_allocation Hfree) as Ho.
  apply all_accepted. intros i Hi%in_all_bidders.
  destruct (envy_free_content Hfree Hi) as [Haffords Hloss Henvy].
  rewrite (proj2 (Qeq_bool_iff _ _)); [easy |]. apply Qle_antisym.
  - unfold surplus. destruct (item_of o i) eqn:Hwon; [| apply best_not_negative].
    apply best_bounds_dearer; eauto using price_not_negative, won_is_item, Qle_refl.
  - apply best_at_most; try assumption. intros [j |] [Hj Hbelow]; [| assumption].
    apply Henvy; [now apply in_choices | assumption].
Qed.

Lemma cardinal_add {A} (x : A) key : forall entries, PositiveMap.find key entries = None ->
  PositiveMap.cardinal (PositiveMap.add key x entries) = S (PositiveMap.cardinal entries).
Proof.
  induction key as [key IH | key IH |]; intros [| l [y |] r] Hnew; cbn in *; try easy;
    rewrite IH; auto using PositiveMap.gleaf.
Qed.

Lemma distinct_listings s :
  NoDup (map listed s) -> PositiveMap.cardinal (lift at_reserves s) = length s.
Proof.
  induction s as [| l rest IH]; [easy |]. intros [Hnew Hrest%IH]%NoDup_cons_iff.
  cbn [lift fold_right length]. rewrite <- Hrest. apply cardinal_add. clear IH Hrest.
  induction rest as [| l' rest IH]; [apply PositiveMap.gempty |]. cbn [fold_right map In] in *.
  etransitivity; [apply PositiveMap.gso | tauto].
  intros Hsame%(f_equal Pos.pred_N). rewrite !N.pos_pred_succ in Hsame. auto.
Qed.

Lemma check_stage_complete (m : market) f s :
  well_listed m -> sound_stage m f s -> check_stage m f s = Accepted.
Proof.
  intros Hlisted [Honce Hhigher Hrivals Hforest]. unfold check_stage, check_rises.
  rewrite Hforest, distinct_listings, Nat.eqb_refl, !all_accepted; try easy.
  - intros l Hl. apply all_accepted. intros i Hi.
    destruct (Hrivals l i Hl Hi) as (_ & Hbidder & Hwithin & Hbest). unfold check_rival.
    rewrite Hwithin, (proj2 (Qle_bool_iff _ _)); [easy | now apply best_at_most].
  - now intros l ->%Hhigher%less_iff.
Qed.

Lemma forced_has_stages (m : market) f : well_listed m -> forced m f -> exists stages,
  fold_left lift stages at_reserves = f /\ (forall s, In s stages ->
    check_indices m s = Accepted) /\
  forall later, check_stages m at_reserves (stages ++ later) = check_stages m f later.
Proof.
  intro Hlisted. induction 1 as [| f s _ (stages & Hf & Hindices & Hstages) Hs]; [now exists [] |].
  exists (stages ++ [s]). split; [now rewrite fold_left_app, Hf | split].
  - intros s' [| [<- | []]]%in_app_iff; eauto using sound_indices.
  - intro later. rewrite <- app_assoc, Hstages. cbn. now rewrite check_stage_complete.
Qed.

Theorem certificate_exists (m : market) :
  well_listed m -> no_negative_reserve m -> exists o stages, check m o stages = Accepted.
Proof.
  intros Hlisted Hreserves. destruct (method_spec m first_candidate) as (s & _ & Hfree & Hforced).
  destruct (forced_has_stages m _ Hlisted Hforced) as (stages & Hlast & Hindices & Hstages).
  specialize (Hstages []). rewrite app_nil_r in Hstages.
  exists (result m s), stages. unfold check, check_minimum_prices, check_auction.
  destruct (check_feasible_complete _ _ Hfree) as [-> ->].
  rewrite check_no_envy_complete, Hstages, Hlast, (all_accepted stages) by assumption.
  rewrite (proj2 (forallb_forall _ _)).
  - apply all_accepted. intros j _. now rewrite Qeq_bool_refl.
  - intros j Hj%in_all_items. now apply Qle_bool_iff, Hreserves.
Qed.
