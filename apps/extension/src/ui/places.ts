import {
  ArrowDownLeft,
  ArrowLeftRight,
  ArrowUpRight,
  BookUser,
  ChartCandlestick,
  Combine,
  History,
  House,
  Landmark,
  type LucideIcon,
  ShieldMinus,
  ShieldPlus,
  Sprout,
  Wrench,
} from 'lucide-react';

export interface Place {
  to: string;
  name: string;
  icon: LucideIcon;
  /** The screen's description. Only the places that a narrow window lists under More have one. */
  purpose?: string;
  /** Whether a narrow window has a tab for it. */
  isTab?: boolean;
}

export const PLACES: Place[] = [
  { to: '/', name: 'Home', icon: House, isTab: true },
  { to: '/send', name: 'Send', icon: ArrowUpRight },
  { to: '/receive', name: 'Receive', icon: ArrowDownLeft },
  { to: '/swap', name: 'Swap', icon: ArrowLeftRight, isTab: true },
  { to: '/staking', name: 'Staking', icon: Sprout, isTab: true },
  { to: '/history', name: 'History', icon: History, isTab: true },
  { to: '/positions', name: 'Positions', icon: ChartCandlestick, purpose: 'Your orders, ladders and auctions' },
  { to: '/governance', name: 'Governance', icon: Landmark, purpose: 'Read proposals and vote' },
  { to: '/shield', name: 'Shield', icon: ShieldPlus, purpose: 'Bring assets in from another chain' },
  { to: '/unshield', name: 'Unshield', icon: ShieldMinus, purpose: 'Send assets to another chain' },
  { to: '/contacts', name: 'Contacts', icon: BookUser, purpose: 'Addresses that you pay' },
  { to: '/sweep', name: 'Sweep', icon: Combine, purpose: 'Merge small notes' },
  { to: '/tools', name: 'Tools', icon: Wrench, purpose: 'For proposers and validators' },
];
