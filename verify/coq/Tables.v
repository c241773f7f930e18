(** * Auctions and outcomes, written down as lists *)

From Coq Require Import List NArith QArith FMapPositive Lia.
From ExactAuction Require Import Spec.
Import ListNotations.

(** ** Lists with fast access *)

Definition get {A} (default : A) (entries : PositiveMap.t A) (i : N) :=
  match PositiveMap.find (N.succ_pos i) entries with Some x => x | None => default end.

Definition set {A} (i : N) (x : A) entries := PositiveMap.add (N.succ_pos i) x entries.

Fixpoint numbered {A} (first : N) (xs : list A) :=
  match xs with
  | [] => PositiveMap.empty A
  | x :: rest => set first x (numbered (N.succ first) rest)
  end.

Definition lookup {A} (default : A) (xs : list A) : N -> A := get default (numbered 0 xs).

Lemma get_empty {A} (default : A) i : get default (PositiveMap.empty A) i = default.
Proof. unfold get. now rewrite PositiveMap.gempty. Qed.

Lemma get_set {A} (default x : A) entries i j :
  get default (set i x entries) j = if (j =? i)%N then x else get default entries j.
Proof.
  unfold get, set. destruct (N.eqb_spec j i) as [-> | Hother].
  - now rewrite PositiveMap.gss.
  - rewrite PositiveMap.gso; [reflexivity |].
    intros Hsame%(f_equal N.pos). rewrite !N.succ_pos_spec in Hsame. lia.
Qed.

(** So [lookup] means no more than "the entry at this position". *)
Theorem lookup_is_nth {A} (default : A) xs n : lookup default xs (N.of_nat n) = nth n xs default.
Proof.
  unfold lookup. change (N.of_nat n) with (0 + N.of_nat n)%N. generalize 0%N. revert n.
  induction xs as [| x rest IH]; intros n first; cbn [numbered].
  - rewrite get_empty. now destruct n.
  - rewrite get_set.
    destruct (N.eqb_spec (first + N.of_nat n) first), n as [| n]; try easy; try lia.
    cbn [nth]. rewrite <- (IH n (N.succ first)). f_equal. lia.
Qed.

(** ** What the lists stand for *)

Record bid := Bid { bid_item : item; bid_value : Q; bid_limit : limit }.

(** An auction that can list each bidder's bids. *)
Record market := {
  bidder_count : N;
  item_count : N;
  bids_of : bidder -> list bid;
  reserve_of : item -> Q }.

(** Where a bidder has no bid, the value and the maximum price are 0. *)
Definition bid_on (j : item) (bids : list bid) :=
  match find (fun b => bid_item b =? j)%N bids with Some b => b | None => Bid j 0 (Limit 0) end.

Coercion auction_of (m : market) : auction := {|
  bidders := bidder_count m;
  items := item_count m;
  value i j := bid_value (bid_on j (bids_of m i));
  max_price i j := bid_limit (bid_on j (bids_of m i));
  reserve := reserve_of m |}.

(** From a list of bids for each bidder, and a reserve for each item. *)
Definition market_of (bids : list (list bid)) (reserves : list Q) : market := {|
  bidder_count := N.of_nat (length bids);
  item_count := N.of_nat (length reserves);
  bids_of := lookup [] bids;
  reserve_of := lookup 0 reserves |}.

Definition Wins (j : item) := Some j.
Definition Nothing : option item := None.

(** From what each bidder wins, and a price for each item. *)
Definition outcome_of (assignment : list (option item)) (prices : list Q) : outcome :=
  {| item_of := lookup Nothing assignment; price := lookup 0 prices |}.
