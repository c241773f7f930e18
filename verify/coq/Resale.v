(** * Under the rematch condition, every item above its reserve can be sold: Lemma 6 of the paper *)

From Coq Require Import Bool List NArith QArith Lia Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy.
From ExactAuction Require Import Method Demand Trees Forced Raises Optimality Rematch.
Import ListNotations.

Definition sale a o i j := is_bidder a i /\ item_of o i = Some j.

Definition sells_above_reserve a o :=
  forall j, is_item a j -> reserve a j < price o j -> exists i, sale a o i j.

Lemma sales_match {a o} : allocation a o -> matching (sale a o).
Proof. intro Ho. split; intros ? ? ? [] []; [congruence | eauto using one_winner]. Qed.

Lemma run_is_sound a s : rematch_run a s -> stable a s /\ forced a (raised s).
Proof.
  induction 1 as [| ties root c s _ [Hstable Hforced] tree Hroot Hend
    | ties root lowest s _ [Hstable Hforced] tree Hroot Hstuck _].
  { split; [now split | constructor]. }
  all: apply in_unmatched in Hroot as [Hroot Hwaiting].
  all: destruct (maximal_tree_spec a s root Hstable ties) as [Htree Hmaximal].
  - exact (conj (proj1 (augment_spec a s root Hstable Hroot Hwaiting tree c Htree Hend)) Hforced).
  - split; [now apply raise_is_stable | now apply raise_is_forced].
Qed.

(** Each item above its reserve has a taker who wants it, and who takes no other. *)
Record takers a p (takes : bidder -> item -> Prop) : Prop := {
  takes_one : forall i j j', takes i j -> takes i j' -> j = j';
  takers_want : forall i j, takes i j -> is_bidder a i /\ wants a p i (Some j);
  all_are_taken : forall j, reserve a j < p j -> exists i, takes i j }.

Lemma run_has_takers a s : rematch_run a s -> exists takes, takers a (prices a s) takes.
Proof.
  induction 1 as [| | ties root lowest s Hrun [takes [Hone Hwant Hall]] tree Hroot Hstuck Hcalm].
  { exists (fun _ _ => False). split; try contradiction. intro j.
    unfold prices, level, start, at_reserves. cbn [raised]. rewrite get_empty. lra. }
  { assumption. }
  apply run_is_sound in Hrun as [Hstable _]. apply in_unmatched in Hroot as [Hroot Hwaiting].
  destruct (maximal_tree_spec a s root Hstable ties) as [Htree Hmaximal].
  fold tree in Htree, Hmaximal.
  apply all_can_be_resold in Hcalm as (resold & [Hone' _] & Hinside & Hresold); try assumption.
  exists (fun i j => resold i j \/ takes i j /\ ~ In (Some j) (map fst tree)). split.
  - intros i j j' [Hj | [Hj Hout]] [Hj' | [Hj' Hout']]; [eauto | | | eauto].
    + destruct Hout'. apply (Hmaximal i); [apply (Hresold i j Hj) | apply (Hwant i j' Hj')].
    + destruct Hout. apply (Hmaximal i); [apply (Hresold i j' Hj') | apply (Hwant i j Hj)].
  - intros i j [(Hi & Hwants & Haffords)%Hresold | [[Hi Hwants]%Hwant Hout]].
    + split; [exact (member_is_bidder a s root Hstable Hroot Hi) | now apply inside_stays_wanted].
    + split; [assumption | now apply outside_stays_wanted].
  - intros j Habove. pose proof (new_price a s root tree j) as Hnew.
    destruct (is_in_spec (map fst tree) (Some j)) as [[i Hi]%Hinside |]; [eauto |].
    destruct (Hall j); [lra | eauto].
Qed.

(** While an item above its reserve is unsold, its taker moves to it, and then never moves again. *)
Lemma takers_move_in a takes count : forall s movable,
  takers a (prices a s) takes -> stable a s -> (forall i, is_bidder a i -> matched s i <> None) ->
  (length movable < count)%nat ->
  (forall i j, takes i j -> In i movable \/ matched s i = Some (Some j)) ->
  exists s', raised s' = raised s /\ stable a s' /\ unmatched a s' = [] /\
    sells_above_reserve a (result a s').
Proof.
  induction count as [| count IH]; intros s movable Htakers Hstable Hdone Hcount Hsettled; [lia |].
  destruct (find (fun j => less (reserve a j) (prices a s j) && is_none (holder a s (Some j)))
    (all_items a)) as [j |] eqn:Hfound.
  - apply find_some in Hfound as [_ [Habove%less_iff Hunsold]%andb_true_iff].
    assert (Hfree : forall b, matched s b <> Some (Some j)).
    { intros b Hb. now rewrite (proj2 (holder_iff a (Some j) b Hstable)) in Hunsold. }
    destruct (all_are_taken _ _ _ Htakers j Habove) as [i Hi].
    destruct (Hsettled i j Hi) as [Hmovable | []%Hfree].
    apply (IH {| matched b := if (b =? i)%N then Some (Some j) else matched s b;
      raised := raised s |}
      (remove N.eq_dec i movable)); [exact Htakers | split | | |]; cbn [matched].
    + intros b c.
      destruct (N.eqb_spec b i) as [-> |]; [intros [= <-]; now apply Htakers | apply Hstable].
    + intros b b' x. destruct (N.eqb_spec b i), (N.eqb_spec b' i); [congruence | | | apply Hstable].
      * now intros [= <-] ?%Hfree.
      * intros Hb [= <-]. now apply Hfree in Hb.
    + intro b. destruct (b =? i)%N; [easy | apply Hdone].
    + pose proof (remove_length_lt N.eq_dec movable i Hmovable). lia.
    + intros b x Hb. destruct (N.eqb_spec b i) as [-> |].
      * right. now rewrite (takes_one _ _ _ Htakers i j x).
      * destruct (Hsettled b x Hb); auto using in_in_remove.
  - exists s. do 2 (split; [reflexivity || assumption |]). split.
    + apply incl_l_nil. now intros i [?%Hdone ?]%in_unmatched.
    + intros j Hj%in_all_items Habove%less_iff. apply find_none with (2 := Hj) in Hfound.
      cbn [price result] in Habove. rewrite Habove in Hfound.
      destruct (holder a s (Some j)) as [i |] eqn:Hholder; [| easy].
      apply holder_iff in Hholder as [_ Hi]; [| assumption].
      exists i. split; [apply (holds_wanted a s Hstable i _ Hi) | cbn; now rewrite Hi].
Qed.

Theorem rematch_sells a s : rematch_run a s -> unmatched a s = [] ->
  exists o, envy_free a o /\ minimum_prices a o /\ sells_above_reserve a o.
Proof.
  intros Hrun Hdone. destruct (run_is_sound a s Hrun) as [Hstable Hforced].
  destruct (run_has_takers a s Hrun) as [takes Htakers].
  destruct (takers_move_in a takes (S (length (all_bidders a))) s (all_bidders a))
    as (s' & Hsame & Hstable' & Hdone' & Hsells); auto.
  - intros i Hi Hnone. destruct (@in_nil _ i). rewrite <- Hdone. now apply in_unmatched.
  - intros i j [Hi%in_all_bidders _]%Htakers. now left.
  - rewrite <- Hsame in Hforced. exists (result a s'). split; [now apply result_is_envy_free |].
    split; [intros o j Ho; apply (forced_is_minimum Hforced Ho) | assumption].
Qed.
