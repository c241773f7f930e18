(** * Auctions on a grid of ticks: section 4.1 and Lemma 12 of the paper *)

From Coq Require Import List NArith QArith Lia Lqa.
From ExactAuction Require Import Spec Method Demand Raises.
Import ListNotations.

Definition multiple tick x := exists n : Z, x == inject_Z n * tick.

Record in_ticks tick a : Prop := {
  whole_values : forall i j, multiple tick (value a i j);
  whole_limits : forall i j m, max_price a i j = Limit m -> multiple tick m;
  whole_reserves : forall j, multiple tick (reserve a j) }.

(** The auction of one draw. *)
Definition lowered a (offset : bidder -> item -> Q) := {|
  bidders := bidders a;
  items := items a;
  value := value a;
  max_price i j := match max_price a i j with Limit m => Limit (m - offset i j) | _ => NoLimit end;
  reserve := reserve a |}.

Lemma multiple_zero tick : multiple tick 0.
Proof. now exists 0%Z. Qed.

Lemma multiple_difference tick x y z :
  multiple tick x -> multiple tick y -> z == x - y -> multiple tick z.
Proof.
  intros [n Hn] [k Hk] Hz. exists (n + - k)%Z. rewrite inject_Z_plus, inject_Z_opp, Hz, Hn, Hk.
  ring.
Qed.

Lemma a_tick_apart tick x y :
  0 < tick -> multiple tick x -> multiple tick y -> x < y -> x + tick <= y.
Proof.
  intros Htick [n ->] [k ->] Hless. apply Qmult_lt_r in Hless; [| assumption].
  rewrite <- Zlt_Qlt in Hless. assert (Hstep : (n + 1 <= k)%Z) by lia.
  rewrite Zle_Qle, inject_Z_plus in Hstep. apply (Qmult_le_r _ _ tick Htick) in Hstep.
  change (inject_Z 1) with 1 in Hstep. lra.
Qed.

(** Lemma 12. *)
Lemma raise_in_ticks tick a s root tree :
  in_ticks tick a -> stable a s -> ends a s tree = [] -> (forall j, multiple tick (prices a s j)) ->
  forall j, multiple tick (prices a (raise a s root tree) j).
Proof.
  intros [Hvalues Hlimits _] Hstable Hstuck Hp j.
  assert (Hgain : forall i c, multiple tick (gain a (prices a s) i c)).
  { intros i [x |]; [eapply multiple_difference; [| | reflexivity]; auto | apply multiple_zero]. }
  assert (Hdelta : multiple tick (delta a s root tree)).
  { destruct (delta_is_least a s root tree Hstable Hstuck)
      as [(i & _ & [(c & Hc & _ & ->) | (x & m & _ & Hm & ->)]) _];
      (eapply multiple_difference; [| | reflexivity]); eauto.
    apply in_affordable, (in_map (gain a (prices a s) i)), greatest_spec in Hc as [Hbest _].
    apply in_map_iff in Hbest as (top & Htop & _). unfold best_gain. now rewrite <- Htop. }
  pose proof (new_price a s root tree j) as Hnew. destruct (is_in _ _).
  - apply (multiple_difference _ (prices a s j) (0 - delta a s root tree)); [auto | | lra].
    now apply (multiple_difference _ _ _ _ (multiple_zero _) Hdelta).
  - apply (multiple_difference _ _ _ _ (Hp j) (multiple_zero _)). lra.
Qed.
