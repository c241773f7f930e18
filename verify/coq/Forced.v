(** * Prices that are forced

    Section 5 of docs/certificate.md as a proposition, for an auction in any form. No envy-free
    prices are lower than forced ones: Lemmas 1 and 2 of the paper. *)

From Coq Require Import Bool List NArith QArith Qminmax FMapPositive Lia Lqa.
From ExactAuction Require Import Spec Tables Groups Checker Reflection Envy Floors Method Demand.
Import ListNotations.

(** Rules 5.3 and 5.4. *)
Definition is_rival a q j i :=
  within (q j) (max_price a i j) = true /\
  forall c, can_have a q i c -> gain a q i c <= value a i j - q j.

Record sound_stage a f (s : stage) : Prop := {
  listed_once : NoDup (map listed s);
  listed_higher : forall l, In l s -> level a f (listed l) < listed_price l;
  listed_rivals : forall l i, In l s -> In i (rivals l) ->
    is_item a (listed l) /\ is_bidder a i /\ is_rival a (level a (lift f s)) (listed l) i;
  listed_forest : no_cycle singletons s = true }.

Inductive forced a : floor -> Prop :=
  | by_reserves : forced a at_reserves
  | by_stage f s : forced a f -> sound_stage a f s -> forced a (lift f s).

Lemma all_accepted {A} (xs : list A) check_one :
  (forall x, In x xs -> check_one x = Accepted) -> for_each xs check_one = Accepted.
Proof.
  induction xs as [| x rest IH]; [easy |]. intro H. cbn. rewrite H; cbn; auto with datatypes.
Qed.

Lemma sound_indices {a f s} : sound_stage a f s -> check_indices a s = Accepted.
Proof.
  intros [_ _ Hrivals _]. apply all_accepted. intros l Hl.
  destruct (Hrivals l (rival_1 l)) as (Hj%N.ltb_lt & Hone%N.ltb_lt & _); cbn; auto.
  destruct (Hrivals l (rival_2 l)) as (_ & Hother%N.ltb_lt & _); cbn; auto.
  now rewrite Hj, Hone, Hother.
Qed.

Lemma forced_meets_reserves {a f} j : forced a f -> reserve a j <= level a f j.
Proof.
  induction 1 as [| f s _ IH [_ Hhigher _ _]]; unfold level in *.
  { unfold at_reserves. rewrite get_empty. apply Qle_refl. }
  induction s as [| l rest IHs]; [assumption |]. cbn [lift fold_right]. rewrite get_set.
  destruct (N.eqb_spec j (listed l)) as [-> |]; [| auto with datatypes].
  specialize (Hhigher l (or_introl eq_refl)). lra.
Qed.

Lemma forced_is_minimum {a f o} : forced a f -> envy_free a o -> stands_on a o f.
Proof.
  intros Hf Hfree. pose proof (envy_free_allocation Hfree) as Ho.
  induction Hf as [| f s _ IH Hs]; [now apply stands_on_reserves |].
  apply no_item_is_cheap; eauto using sound_indices, listed_forest.
  intros l i Hl Hi Hcheap.
  destruct (listed_rivals _ _ _ Hs l i Hl Hi) as (Hj & Hb & Hwithin & Hbest).
  destruct (envy_free_content Hfree Hb) as [Haffords _ Henvy].
  specialize (Henvy _ Hj (below_if_cheaper _ _ _ Hcheap Hwithin)).
  unfold surplus, wins_below in *. destruct (item_of o i) as [won |] eqn:Hwon.
  - exists won. split; [reflexivity |]. apply Qnot_le_lt. intro Hdear.
    enough (Hcan : can_have a (level a (lift f s)) i (Some won)).
    { apply Hbest in Hcan. cbn [gain] in Hcan. lra. }
    split; [apply in_choices | apply (below_if_no_dearer _ _ _ Hdear)]; eauto using won_is_item.
  - specialize (Hbest None (can_have_dummy _ _ _)). cbn [gain] in Hbest. lra.
Qed.
