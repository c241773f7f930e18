(** * What the checker's building blocks mean *)

From Coq Require Import Bool List NArith QArith Qminmax Lia Lqa.
From ExactAuction Require Import Spec Tables Checker.

Lemma both_accepted first rest : (first ;; rest) = Accepted -> first = Accepted /\ rest = Accepted.
Proof. destruct first; easy. Qed.

Lemma rule_accepted section number holds : rule section number holds = Accepted -> holds = true.
Proof. destruct holds; easy. Qed.

Lemma well_formed_accepted holds : well_formed holds = Accepted -> holds = true.
Proof. destruct holds; easy. Qed.

Lemma each_accepted {A} {xs : list A} {check_one} :
  for_each xs check_one = Accepted -> forall x, In x xs -> check_one x = Accepted.
Proof.
  induction xs as [| y rest IH]; [easy |].
  intros [Hfirst Hrest]%both_accepted x [<- | Hx]; auto.
Qed.

(** Splits each accepted sequence of rules into the facts that the rules state. *)
Ltac read_rules :=
  cbv beta zeta in *;
  repeat match goal with
  | H : (_ ;; _) = Accepted |- _ =>
    apply both_accepted in H; destruct H
  | H : rule _ _ _ = Accepted |- _ => apply rule_accepted in H
  | H : well_formed _ = Accepted |- _ => apply well_formed_accepted in H
  | H : Qle_bool _ _ = true |- _ => apply Qle_bool_iff in H
  | H : Qeq_bool _ _ = true |- _ => apply Qeq_bool_iff in H
  | H : N.eqb _ _ = true |- _ => apply N.eqb_eq in H
  | H : N.ltb _ _ = true |- _ => apply N.ltb_lt in H
  end.

Lemma in_count_from count : forall first i,
  In i (count_from first count) <-> (first <= i < first + N.of_nat count)%N.
Proof.
  induction count as [| count IH]; intros first i; cbn [count_from In]; [| rewrite IH]; lia.
Qed.

Lemma in_all_bidders a i : In i (all_bidders a) <-> is_bidder a i.
Proof. unfold all_bidders, is_bidder. rewrite in_count_from. lia. Qed.

Lemma in_all_items a j : In j (all_items a) <-> is_item a j.
Proof. unfold all_items, is_item. rewrite in_count_from. lia. Qed.

Lemma each_bidder {a check_one} :
  for_each (all_bidders a) check_one = Accepted ->
  forall i, is_bidder a i -> check_one i = Accepted.
Proof. intros H i Hi. now apply (each_accepted H), in_all_bidders. Qed.

Lemma each_item {a check_one} :
  for_each (all_items a) check_one = Accepted -> forall j, is_item a j -> check_one j = Accepted.
Proof. intros H j Hj. now apply (each_accepted H), in_all_items. Qed.

Lemma less_iff x y : less x y = true <-> x < y.
Proof.
  unfold less. rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_iff. split; intro; lra.
Qed.

Lemma below_limit p m : below p (Limit m) = true <-> p < m.
Proof. apply less_iff. Qed.

Lemma below_if_no_dearer p q m : p <= q -> below q m = true -> below p m = true.
Proof. destruct m; [rewrite !below_limit; lra | easy]. Qed.

Lemma below_if_cheaper p q m : p < q -> within q m = true -> below p m = true.
Proof. destruct m; [cbn [within]; rewrite below_limit, Qle_bool_iff; lra | easy]. Qed.

Definition no_negative_reserve a := forall j, is_item a j -> 0 <= reserve a j.

Lemma check_auction_sound a : check_auction a = Accepted -> no_negative_reserve a.
Proof.
  intros H%well_formed_accepted j Hj. rewrite forallb_forall in H.
  now apply Qle_bool_iff, H, in_all_items.
Qed.

Lemma best_not_negative m i q : 0 <= best m i q.
Proof.
  unfold best. induction (bids_of m i) as [| b rest IH]; cbn [fold_right]; [lra |].
  destruct (below _ _); [apply Q.max_le_iff |]; auto.
Qed.

(** [best] looks at her bids only. She can afford no other item, unless its price is negative. *)
Lemma affordable_is_bid_on (m : market) i j p :
  0 <= p -> below p (max_price m i j) = true ->
  In (bid_on j (bids_of m i)) (bids_of m i) /\ bid_item (bid_on j (bids_of m i)) = j.
Proof.
  cbn [max_price auction_of]. unfold bid_on. destruct (find _ _) eqn:Hfound.
  - now apply find_some in Hfound as [Hin Hitem%N.eqb_eq].
  - intros Hp Hbelow%below_limit. lra.
Qed.

Lemma best_bounds_dearer (m : market) i q j p :
  0 <= p -> q j <= p -> below p (max_price m i j) = true -> value m i j - p <= best m i q.
Proof.
  intros Hp Hdearer Hbelow. destruct (affordable_is_bid_on m i j p Hp Hbelow) as [Hin Hitem].
  apply (below_if_no_dearer _ _ _ Hdearer) in Hbelow.
  cbn [value max_price auction_of] in *. revert Hin Hitem Hbelow. unfold best.
  generalize (bid_on j (bids_of m i)). intros b Hin Hitem Hbelow.
  induction (bids_of m i) as [| first rest IH]; [easy |]. cbn [fold_right].
  destruct Hin as [-> | Hin].
  - rewrite Hitem, Hbelow. apply Q.max_le_iff. left. lra.
  - destruct (below (q (bid_item first)) _); [apply Q.max_le_iff |]; auto.
Qed.
