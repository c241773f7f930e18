(** * The paper's closing conjecture: Theorem 8 holds under the rematch condition

    Fix any envy-free outcome [draw] of the auction with lowered maximum prices, and follow the
    plain run. Call an item cheap once its price in the run has passed its price in [draw]. The
    cheap items have keepers, who want them, and who win all of them in [draw]. So no other bidder
    wants one, none is ever overdemanded again, and the keepers' utilities stay as they are. *)

From Coq Require Import Bool List NArith QArith Lia Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy Soundness.
From ExactAuction Require Import Method Demand Trees Forced Raises Optimality Rematch Resale Ticks.
Import ListNotations.

Section One_draw.
  Context (a : auction) (tick : Q) (offset : bidder -> item -> Q) (draw : outcome).
  Context (Hticks : in_ticks tick a) (Hoffset : forall i j, 0 <= offset i j < tick).
  Context (Hdraw : envy_free (lowered a offset) draw).

  Let a' := lowered a offset.
  Let q := price draw.
  Let won := item_of draw.
  Let saving (p : item -> Q) (c : choice) := match c with Some j => p j - q j | None => 0 end.

  Lemma tick_is_positive : 0 < tick.
  Proof. specialize (Hoffset 0%N 0%N). lra. Qed.

  Lemma gain_in_draw p i c : gain a q i c == gain a p i c + saving p c.
  Proof. destruct c; cbn; lra. Qed.

  Lemma below_if_lowered i j x :
    below x (max_price a' i j) = true -> below x (max_price a i j) = true.
  Proof.
    specialize (Hoffset i j). cbn [a' lowered max_price].
    destruct (max_price a i j); [rewrite !below_limit; lra | easy].
  Qed.

  Lemma below_lowered i j x y :
    x + tick <= y -> within y (max_price a i j) = true -> below x (max_price a' i j) = true.
  Proof.
    specialize (Hoffset i j). cbn [a' lowered max_price].
    destruct (max_price a i j); [cbn [within]; rewrite below_limit, Qle_bool_iff; lra | easy].
  Qed.

  Lemma whole_below_lowered i j x y :
    multiple tick y -> x <= y -> below y (max_price a i j) = true ->
      below x (max_price a' i j) = true.
  Proof.
    intros Hy Hxy Hbelow. apply (below_lowered i j x (y + tick)); [lra |].
    destruct (max_price a i j) eqn:Hlimit; [| easy]. apply Qle_bool_iff, a_tick_apart;
      [apply tick_is_positive | assumption | eapply Hticks, Hlimit | now apply below_limit].
  Qed.

  Lemma draw_gives_no_less i j :
    is_bidder a i -> is_item a j -> below (q j) (max_price a' i j) = true ->
    gain a q i (Some j) <= gain a q i (won i).
  Proof. intro Hi. apply (envy_free_content Hdraw Hi). Qed.

  Lemma won_item i j : is_bidder a i -> won i = Some j -> is_item a j.
  Proof. apply (envy_free_allocation Hdraw). Qed.

  Lemma can_have_won p i : is_bidder a i -> saving p (won i) <= 0 -> can_have a p i (won i).
  Proof.
    intros Hi Hdear. destruct (won i) as [j |] eqn:Hwon; [| apply can_have_dummy]. cbn in Hdear.
    split; [apply in_choices; eauto using won_item |].
    apply (below_if_no_dearer _ (q j)); [lra |].
    now apply below_if_lowered, (envy_free_content Hdraw Hi).
  Qed.

  (** Whoever saves more than [x] in the draw wins an item on which that much is saved. *)
  Lemma saves_on_an_item p i x : is_bidder a i -> 0 <= x < saving p (won i) ->
    exists j, sale a' draw i j /\ is_item a j /\ x < p j - q j.
  Proof.
    intros Hi Hsaves. destruct (won i) as [j |] eqn:Hwon; cbn in Hsaves; [| lra].
    exists j. split; [now split | split; [eauto using won_item | lra]].
  Qed.

  (** ** The invariant *)

  Record keepers p (keeps : bidder -> item -> Prop) : Prop := {
    whole_prices : forall j, multiple tick (p j);
    within_a_tick : forall j, is_item a j -> p j < q j + tick;
    keepers_match : matching keeps;
    all_are_kept : forall j, is_item a j -> q j < p j -> exists i, keeps i j;
    keepers_want : forall i j, keeps i j -> is_bidder a i /\ wants a p i (Some j) /\ q j < p j /\
      gain a p i (won i) <= gain a p i (Some j) }.

  Lemma wanting_cheap_saves {p keeps i j} :
    keepers p keeps -> is_bidder a i -> wants a p i (Some j) -> q j < p j -> 0 < saving p (won i).
  Proof.
    intros Hkeepers Hi [[Hj%in_choices Haffords] Hbest] Hcheap. apply Qnot_le_lt. intro Hdear.
    specialize (Hbest _ (can_have_won p i Hi Hdear)). pose proof (gain_in_draw p i (won i)).
    apply (whole_below_lowered i j (q j)), draw_gives_no_less in Haffords;
      [cbn [gain] in *; lra | assumption | assumption | apply Hkeepers | lra].
  Qed.

  Lemma only_keepers_save {p keeps i} :
    keepers p keeps -> is_bidder a i -> 0 < saving p (won i) -> exists j, keeps i j.
  Proof.
    intros Hkeepers Hi Hsaves.
    destruct (saves_on_an_item p i 0) as (got & Hgot & Hitem & Hcheap); [assumption | lra |].
    destruct (only_holders_get a (fun j => less (q j) (p j)) keeps (sale a' draw) i got)
      as (j & Hj & _); try assumption; [apply Hkeepers | | | apply less_iff; lra | now exists j].
    - apply sales_match, envy_free_allocation, Hdraw.
    - intros j Hj Hless%less_iff. destruct (all_are_kept _ _ Hkeepers j Hj Hless) as [b Hb].
      destruct (keepers_want _ _ Hkeepers b j Hb) as (Hbidder & Hwants & _).
      pose proof (wanting_cheap_saves Hkeepers Hbidder Hwants Hless).
      destruct (saves_on_an_item p b 0) as (j' & ? & ? & ?); [assumption | lra |].
      exists b, j'. rewrite less_iff. do 3 (split; [assumption |]). lra.
  Qed.

  Section One_raise.
    Context (s : state) (root : bidder) (tree : list edge) (keeps : bidder -> item -> Prop).
    Context (Hstable : stable a s) (Hroot : is_bidder a root) (Hwaiting : matched s root = None).
    Context (Htree : alternating a s root tree) (Hmaximal : maximal a s root tree).
    Context (Hstuck : ends a s tree = []) (Hkeepers : keepers (prices a s) keeps).

    Let p := prices a s.
    Let p' := prices a (raise a s root tree).
    Let is_member := member s root tree.
    Let inside j := In (Some j) (map fst tree).

    Lemma outside_stays j : inside j \/ p' j == p j.
    Proof.
      pose proof (new_price a s root tree j) as Hnew. fold p p' in Hnew.
      destruct (is_in_spec (map fst tree) (Some j)); [now left | right; lra].
    Qed.

    Lemma nothing_inside_is_cheap j : inside j -> ~ q j < p j.
    Proof.
      rewrite <- less_iff. revert j.
      apply (overdemanded a s root tree Hstable Hwaiting Htree Hstuck _ keeps); [apply Hkeepers |].
      intros i j Hmember Hwants Hcheap%less_iff.
      pose proof (member_is_bidder a s root Hstable Hroot Hmember) as Hi.
      destruct (only_keepers_save Hkeepers Hi (wanting_cheap_saves Hkeepers Hi Hwants Hcheap))
        as [kept Hkept].
      destruct (keepers_want _ _ Hkeepers i kept Hkept) as (_ & Hwanted & Hless%less_iff & _).
      exists kept. split; [assumption | split; [apply in_choices, Hwanted | eauto]].
    Qed.

    Lemma members_keep_nothing i j : is_member i -> ~ keeps i j.
    Proof.
      intros Hi (_ & Hwants & Hcheap & _)%Hkeepers.
      exact (nothing_inside_is_cheap j (Hmaximal i _ Hi Hwants) Hcheap).
    Qed.

    Lemma members_save_nothing i : is_member i -> saving p (won i) <= 0.
    Proof.
      intro Hi. apply Qnot_lt_le. intros [j Hj]%(only_keepers_save Hkeepers).
      - exact (members_keep_nothing i j Hi Hj).
      - exact (member_is_bidder a s root Hstable Hroot Hi).
    Qed.

    Lemma wanted_is_as_good {i j} :
      is_member i -> wants a p i (Some j) -> gain a p' i (won i) <= gain a p' i (Some j).
    Proof.
      intros Hi Hj. apply wanted_stays_ahead; try assumption.
      apply can_have_won, members_save_nothing, Hi.
      exact (member_is_bidder a s root Hstable Hroot Hi).
    Qed.

    Lemma still_within_a_tick j : is_item a j -> p' j < q j + tick.
    Proof.
      intros Hold%(within_a_tick _ _ Hkeepers). fold p in Hold.
      destruct (outside_stays j) as [Hj |]; [| lra]. apply Qnot_le_lt. rewrite <- Qle_bool_iff.
      clear Hold. revert j Hj.
      apply (overdemanded a s root tree Hstable Hwaiting Htree Hstuck _ (sale a' draw)).
      { apply sales_match, envy_free_allocation, Hdraw. }
      intros i j Hmember Hwants Hfar%Qle_bool_iff.
      pose proof (member_is_bidder a s root Hstable Hroot Hmember) as Hi.
      assert (Hsaves : tick <= saving p' (won i)).
      { assert (Hrival : is_rival a p' j i) by now apply members_are_rivals.
        pose proof (draw_gives_no_less i j Hi (proj1 (in_choices a j) (proj1 (proj1 Hwants)))
          (below_lowered i j _ _ Hfar (proj1 Hrival))).
        pose proof (wanted_is_as_good Hmember Hwants). pose proof (gain_in_draw p' i (won i)).
        cbn [gain] in *. lra. }
      pose proof (members_save_nothing i Hmember) as Hdear. pose proof tick_is_positive.
      destruct (won i) as [got |] eqn:Hwon; cbn in Hsaves, Hdear; [exists got | lra].
      split; [now split | split; [eauto using won_item |]]. rewrite Qle_bool_iff.
      destruct (outside_stays got); [split; [assumption |] |]; lra.
    Qed.

    Lemma raise_has_keepers lowest :
      unproblematic a s root tree lowest = true -> exists keeps', keepers p' keeps'.
    Proof.
      intros (resold & [Hone Hother] & Hall & Hresold)%all_can_be_resold; try assumption.
      destruct (keepers_match _ _ Hkeepers) as [Hone' Hother'].
      assert (Hapart : forall i i' j, keeps i j -> ~ resold i' j).
      { intros i i' j (_ & _ & Hcheap & _)%Hkeepers (Hi & Hwants & _)%Hresold.
        exact (nothing_inside_is_cheap j (Hmaximal i' _ Hi Hwants) Hcheap). }
      exists (fun i j => keeps i j \/ resold i j /\ q j < p' j). split; [| | split | |].
      - apply raise_in_ticks; try assumption. apply Hkeepers.
      - exact still_within_a_tick.
      - intros i j j' [Hj | [Hj _]] [Hj' | [Hj' _]]; [eauto | | | eauto].
        + now apply members_keep_nothing in Hj; [| apply (Hresold i j')].
        + now apply members_keep_nothing in Hj'; [| apply (Hresold i j)].
      - intros i i' j [Hi | [Hi _]] [Hi' | [Hi' _]]; [eauto | | | eauto]; edestruct Hapart;
          eassumption.
      - intros j Hj Hcheap. destruct (outside_stays j) as [[i Hi]%Hall |]; [eauto |].
        destruct (all_are_kept _ _ Hkeepers j Hj); [fold p; lra | eauto].
      - intros i j [(Hi & Hwants & Hcheap & Hwon)%Hkeepers | [Hj%Hresold Hcheap]].
        + assert (Hout : ~ inside j) by now intros ?%nothing_inside_is_cheap.
          destruct (outside_stays j); [contradiction |]. fold p in Hcheap, Hwon.
          assert (gain a p' i (won i) <= gain a p i (won i)) by now apply gains_fall.
          split; [assumption | split; [now apply outside_stays_wanted | cbn [gain] in *; lra]].
        + destruct Hj as (Hi & Hwants & Haffords).
          split; [exact (member_is_bidder a s root Hstable Hroot Hi) |].
          split; [now apply inside_stays_wanted | auto using wanted_is_as_good].
    Qed.
  End One_raise.

  Lemma run_has_keepers s : rematch_run a s -> exists keeps, keepers (prices a s) keeps.
  Proof.
    induction 1 as [| | ties root lowest s Hrun [keeps Hkeepers] tree Hroot Hstuck Hcalm].
    - assert (Hstart : forall j, prices a start j = reserve a j) by (intro; apply get_empty).
      pose proof (above_reserve _ _ (envy_free_allocation Hdraw)) as Habove. cbn in Habove.
      pose proof tick_is_positive.
      exists (fun _ _ => False). split; [| | now split | | contradiction]; intro j; rewrite Hstart.
      + apply Hticks.
      + intros Hj%Habove. unfold q. lra.
      + intros Hj%Habove. unfold q. lra.
    - assumption.
    - apply run_is_sound in Hrun as [Hstable _]. apply in_unmatched in Hroot as [Hroot Hwaiting].
      destruct (maximal_tree_spec a s root Hstable ties) as [Htree Hmaximal].
      now apply (raise_has_keepers s root tree keeps) with (lowest := lowest).
  Qed.

  (** ** The end of the run *)

  Context (o : outcome) (Hfree : envy_free a o).
  Context (Hwhole : forall j, is_item a j -> multiple tick (price o j)).

  Lemma plain_outcome_serves : envy_free a' o.
  Proof.
    destruct (envy_free_allocation Hfree) as [Hitem Honce Habove].
    apply envy_free_if_content; [now split |]. intros i Hi.
    destruct (envy_free_content Hfree Hi) as [Haffords Hloss Henvy]. split; [| assumption |].
    - intros j Hwon. apply (whole_below_lowered i j _ (price o j)); eauto using Qle_refl.
    - intros j Hj Hbelow%below_if_lowered. now apply Henvy.
  Qed.

  (** Nobody saves more on the item won in the draw than on the item won in [o]. *)
  Lemma assignment_serves :
    sells_above_reserve a o -> (forall j, is_item a j -> q j <= price o j) ->
    (forall i, is_bidder a i -> gain a (price o) i (won i) <= surplus a o i) ->
    envy_free a' {| item_of := item_of o; price := q |}.
  Proof.
    intros Hsells Hcheaper Hnobetter. pose proof (envy_free_allocation Hdraw) as Hdrawn.
    pose proof (envy_free_allocation plain_outcome_serves) as Ho.
    assert (Haffords : forall i j, sale a' o i j -> below (q j) (max_price a' i j) = true).
    { intros i j [Hi Hwon]. apply (below_if_no_dearer _ (price o j)).
      - exact (Hcheaper j (won_is_item _ _ Ho i j Hi Hwon)).
      - now apply (envy_free_content plain_outcome_serves Hi). }
    assert (Hbest : forall i, is_bidder a i -> gain a q i (won i) <= gain a q i (item_of o i)).
    { intros i Hi. pose proof (Hnobetter i Hi : _ <= gain a (price o) i (item_of o i)).
      rewrite !(gain_in_draw (price o)). set (x := saving (price o) (item_of o i)).
      enough (saving (price o) (won i) <= x) by lra. apply Qnot_lt_le. intro Hmore.
      assert (Hx : 0 <= x).
      { unfold x. destruct (item_of o i) as [j |] eqn:Hwon; cbn; [| lra].
        pose proof (Hcheaper j (won_is_item _ _ Ho i j Hi Hwon)). lra. }
      destruct (saves_on_an_item (price o) i x) as (got & Hgot & Hitem & Hsaved); auto.
      destruct (only_holders_get a (fun j => less x (price o j - q j)) (sale a' o)
        (sale a' draw) i got)
        as (j & [_ Hj] & Hless%less_iff); auto using sales_match; [| now apply less_iff |].
      - intros j Hj Hless%less_iff. pose proof (above_reserve _ _ Hdrawn j Hj) as Habove.
        destruct (Hsells j Hj) as [b Hb]; [cbn in Habove; fold q in Habove; lra |].
        pose proof (draw_gives_no_less b j (proj1 Hb) Hj (Haffords b j Hb)) as Hgives.
        pose proof (Hnobetter b (proj1 Hb)) as Hatmost. unfold surplus in Hatmost.
        rewrite (proj2 Hb) in Hatmost. pose proof (gain_in_draw (price o) b (won b)).
        destruct (saves_on_an_item (price o) b x) as (j' & ? & ? & ?%less_iff);
          [apply Hb | cbn [gain] in Hgives; lra | now exists b, j'].
      - unfold x in Hless. rewrite Hj in Hless. cbn in Hless. lra. }
    apply envy_free_if_content; [split; [apply Ho | apply Ho | apply Hdrawn] |].
    intros i Hi. destruct (envy_free_content Hdraw Hi) as [_ Hloss Henvy]. split.
    - intros j Hwon. now apply Haffords.
    - exact (Qle_trans _ _ _ Hloss (Hbest i Hi)).
    - intros j Hj Hbelow. exact (Qle_trans _ _ _ (Henvy j Hj Hbelow) (Hbest i Hi)).
  Qed.
End One_draw.

(** Let some whole run meet the rematch condition, and let [o] be envy-free at the minimum prices
    and sell every item above its reserve. Then for every draw of the offsets, the assignment of [o]
    is bidder-optimal at the draw's minimum prices, and those round up to the prices of [o]. *)
Theorem rematch_rounds a tick offset s o draw :
  in_ticks tick a -> (forall i j, 0 <= offset i j < tick) ->
  rematch_run a s -> unmatched a s = [] ->
  envy_free a o -> minimum_prices a o -> sells_above_reserve a o ->
  envy_free (lowered a offset) draw -> minimum_prices (lowered a offset) draw ->
  bidder_optimal (lowered a offset) {| item_of := item_of o; price := price draw |} /\
  forall j, is_item a j ->
    multiple tick (price o j) /\ price draw j <= price o j < price draw j + tick.
Proof.
  intros Hticks Hoffset Hrun Hdone Hfree Hminimum Hsells Hdraw Hlowest.
  destruct (run_has_keepers a tick offset draw Hticks Hoffset Hdraw s Hrun) as [keeps Hkeepers].
  destruct (run_is_sound a s Hrun) as [Hstable Hforced].
  assert (Hsame : forall j, is_item a j -> price o j == prices a s j).
  { intros j Hj. apply Qle_antisym; [| now apply (forced_is_minimum Hforced)].
    now apply (Hminimum (result a s)); [apply result_is_envy_free |]. }
  assert (Hwhole : forall j, is_item a j -> multiple tick (price o j)).
  { intros j Hj%Hsame. destruct (whole_prices _ _ _ _ _ Hkeepers j) as [n Hn]. exists n. lra. }
  assert (Hcheaper : forall j, is_item a j -> price draw j <= price o j).
  { intro j. now apply Hlowest, (plain_outcome_serves a tick). }
  split.
  2: { intros j Hj. pose proof (within_a_tick _ _ _ _ _ Hkeepers j Hj). pose proof (Hsame j Hj).
       split; [auto | split; [auto | lra]]. }
  apply optimal_if_cheapest; [| exact Hlowest]. apply (assignment_serves a tick); try assumption.
  intros i Hi. destruct (envy_free_content Hfree Hi) as [_ Hloss Henvy].
  assert (Hbound : forall c, can_have a (prices a s) i c ->
    gain a (prices a s) i c <= surplus a o i).
  { intros [j |] [Hj Haffords]; [apply in_choices in Hj | assumption]. pose proof (Hsame j Hj).
    apply (below_if_no_dearer (price o j)), Henvy in Haffords; [cbn [gain]; lra | assumption | lra].
    }
  apply Qle_trans with (gain a (prices a s) i (item_of draw i)).
  { destruct (item_of draw i) as [j |] eqn:Hwon; cbn [gain]; [| lra].
    pose proof (Hsame j (won_item a offset draw Hdraw i j Hi Hwon)). lra. }
  edestruct Qlt_le_dec as [Hsaves | Hdear]; [| apply Hbound; eapply can_have_won; eassumption].
  eapply only_keepers_save in Hsaves as [j (_ & [Hcan%Hbound _] & _ & Hwon)%Hkeepers];
    [lra | eassumption..].
Qed.
